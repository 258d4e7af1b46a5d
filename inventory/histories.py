"""The inventory as data frames, for the services that feed the engine."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import CharField, Max, Q, QuerySet
from django.db.models.functions import Cast
from django.utils import timezone

from bridgeapp.networks.models import Network
from inventory.models import Component, Grade, Rating, Structure, Work
from inventory.models.structures import replacements
from models_engine.arrays import FloatArray

HALF_A_DAY = 0.5 / 366


def frame(rows: QuerySet[Any], columns: Mapping[str, Any]) -> pd.DataFrame:
    return pd.DataFrame(list(rows.order_by().values_list(*columns.values())), columns=list(columns))


def _as_text(field: str) -> Cast:
    """Select a date as text, which numpy parses far faster than the driver builds dates."""
    return Cast(field, CharField())


def _this_year() -> int:
    """Return the last year to learn from; what is dated later is a plan or a slip."""
    return timezone.localdate().year


def decimal_years(dates: "pd.Series[Any]") -> FloatArray:
    """Return dates as years with decimals: 1 July 2021 is about 2021.5, and a missing date NaN."""
    days = np.array(dates.fillna("NaT").tolist(), dtype="datetime64[D]")
    year = days.astype("datetime64[Y]")
    first_day, next_first_day = year.astype(days.dtype), (year + 1).astype(days.dtype)
    return np.asarray(1970 + year.astype(float) + (days - first_day) / (next_first_day - first_day))


def _among(path: str, structures: QuerySet[Structure] | None) -> Q:
    return Q() if structures is None else Q(**{f"{path}__in": structures})


def ratings_frame(network: Network, structures: QuerySet[Structure] | None = None) -> pd.DataFrame:
    """Return one row a rating, oldest first, retired structures included.

    `others` is the mean indicator of the structure's other components at that inspection.
    """
    ratings = frame(
        Rating.objects.filter(
            _among("component__structure", structures),
            component__kind__network=network,
            inspection__inspected_on__year__lte=_this_year(),
        ),
        {
            "component": "component",
            "kind": "component__kind",
            "inspection": "inspection",
            "year": _as_text("inspection__inspected_on"),
            "grade": "grade",
            "state": "grade__state",
            "indicator": "grade__indicator",
            "is_urgent": "grade__is_urgent",
            "safety_flag": "inspection__safety_flag",
        },
    )
    ratings["year"] = decimal_years(ratings["year"])
    together = ratings.astype({"indicator": float}).groupby("inspection")["indicator"]
    others = (together.transform("sum") - ratings["indicator"]) / (
        together.transform("size") - 1
    ).replace(0, np.nan)
    ratings["others"] = others.astype(float)
    whole = dict.fromkeys(["component", "kind", "state"], "int64")
    return ratings.astype(whole).sort_values(["year", "component"], ignore_index=True)


def components_frame(
    network: Network, structures: QuerySet[Structure] | None = None
) -> pd.DataFrame:
    """Return one row a component, with its structure's data; retired ones included.

    `year_built` is the year of the structure's last replacement, if it has had one.
    """
    of_structure = [
        *("type", "family", "year_built", "deck_area_m2"),
        *("centre", "road", "altitude_m", "salt_kg_m2_year"),
        *("carried_traffic", "crossed_traffic", "detour_km"),
    ]
    components = frame(
        Component.objects.filter(_among("structure", structures), kind__network=network),
        {
            "component": "pk",
            **{
                name: name
                for name in (
                    "structure",
                    "kind",
                    "quantity",
                    "lane_distance_m",
                    "is_retired",
                    "cover_mm",
                    "cover_deviation_mm",
                )
            },
            **{name: f"structure__{name}" for name in of_structure},
            "structure_retired": "structure__is_retired",
            "family_name": "structure__family__name",
            "is_overall": "kind__is_overall",
            "family_coefficient": "structure__family__coefficient",
        },
    )
    types = dict.fromkeys(
        components.columns.drop(["type", "centre", "road", "family_name"]), "float64"
    )
    types |= dict.fromkeys(["component", "structure", "kind"], "int64")
    types |= dict.fromkeys(["is_retired", "structure_retired", "is_overall"], "bool")
    components = components.astype(types).sort_values("component", ignore_index=True)
    replaced = _past_works(network, structures).filter(replacements()).order_by()
    years = dict(replaced.values_list("structure").annotate(Max("year")))
    replaced_in = components["structure"].map(years).astype(float)
    return components.assign(year_built=np.fmax(components["year_built"], replaced_in))


def _past_works(network: Network, structures: QuerySet[Structure] | None) -> QuerySet[Work]:
    return Work.objects.filter(
        _among("structure", structures), structure__network=network, year__lte=_this_year()
    )


def works_frame(
    network: Network, components: pd.DataFrame, structures: QuerySet[Structure] | None = None
) -> pd.DataFrame:
    """Return one row for each works and each component that they may have changed, oldest first.

    Works with no component touch all of a structure's, and any works touch its overall grade.
    They lie between `earliest` and `latest`. They renew the component that they name, or every
    component if they are a rebuilding. The result is known for a named component, and is the best
    grade of each scale after a replacement.
    """
    past = _past_works(network, structures)
    works = frame(
        past,
        {
            "work": "pk",
            "structure": "structure",
            "named": "component",
            "year": "year",
            "done": _as_text("done_on"),
            "noticed": _as_text("noticed_on"),
            "grade": "result_grade",
            "state": "result_grade__state",
            "indicator": "result_grade__indicator",
        },
    )
    result = ["grade", "state", "indicator"]
    works = works.astype(
        {"structure": "int64", **dict.fromkeys(["named", "year", *result], "float64")}
    )
    # An inspection on the day of the works, or the first to show them, is taken to follow them.
    known = np.fmin(decimal_years(works["done"]), decimal_years(works["noticed"])) - HALF_A_DAY
    works["earliest"] = np.where(np.isnan(known), works["year"], known)
    works["latest"] = np.where(np.isnan(known), works["year"] + 1 - HALF_A_DAY, known)
    works = works.merge(
        components[["structure", "component", "kind", "is_overall"]], on="structure"
    )
    is_named = works["named"] == works["component"]
    replaces = works["work"].isin(list(past.filter(replacements()).values_list("pk", flat=True)))
    as_new = _best_grades(network)
    for column in result:
        best = works["kind"].map(as_new[column]).astype(float)
        works[column] = works[column].where(is_named).mask(replaces, best)
    works["renews"] = is_named | replaces | works["noticed"].notna()
    touched = works[is_named | replaces | works["named"].isna() | works["is_overall"]]
    columns = ["component", "year", "earliest", "latest", "renews", *result]
    return touched[columns].sort_values("latest", kind="stable", ignore_index=True)


def _best_grades(network: Network) -> pd.DataFrame:
    """Return the best grade of each component kind's scale, indexed by the kind's id."""
    columns = {
        "kind": "scale__component_kinds",
        "grade": "pk",
        "state": "state",
        "indicator": "indicator",
    }
    best = frame(Grade.objects.filter(scale__network=network, rank=0), columns)
    return best.dropna(subset="kind").set_index("kind")
