"""What condition components and structures are in, from inspections and works in date order."""

import numpy as np
import pandas as pd
from django.db.models import Q, QuerySet

from bridgeapp.caching import once
from bridgeapp.networks.models import Network
from inventory import histories
from inventory.models import Grade, Structure, Work
from inventory.models.structures import replacements

MID_YEAR = 0.5
"""Works and buildings known only by their year count from 1 July."""


def components_in_service(
    network: Network, structures: QuerySet[Structure] | None = None
) -> pd.DataFrame:
    """Return a row for each component in service, with the last thing known of its condition.

    To the columns of `histories.components_frame` it adds `known_year`, `known_grade` (an id),
    `state`, `indicator`, `is_urgent` and `others`, from its last inspection or, if `is_from_works`,
    from later works. `renewed_year` and `renewed_indicator` are those of its last renewal.
    """
    components = histories.components_frame(network, structures)
    ratings = histories.ratings_frame(network, structures)
    works = histories.works_frame(network, components, structures)
    renewals = works[works["renews"]]
    last = _in_date_order(ratings, renewals).drop_duplicates("component", keep="last")
    renewals = renewals.drop_duplicates("component", keep="last")
    renewed = pd.DataFrame(
        {
            "component": renewals["component"],
            "renewed_year": renewals["year"] + MID_YEAR,
            "renewed_indicator": renewals["indicator"],
        }
    )
    rows = components[~components["is_retired"] & ~components["structure_retired"]]
    rows = rows.merge(last, on="component", how="left").merge(renewed, on="component", how="left")
    return rows.assign(
        is_urgent=rows["is_urgent"].eq(True),
        is_from_works=rows["is_from_works"].eq(True),
        known_grade=rows["known_grade"].astype(float),
        indicator=rows["indicator"].astype(float),
        renewed_year=rows["renewed_year"].fillna(rows["year_built"] + MID_YEAR),
        renewed_indicator=rows["renewed_indicator"].fillna(1),
    )


def _in_date_order(ratings: pd.DataFrame, works: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each rating and each works with a known result, oldest first."""
    works = works.dropna(subset="state")
    done = works.assign(
        known_year=_dates_of_works(works, ratings), is_urgent=False, is_from_works=True
    )
    seen = ratings.assign(
        known_year=ratings["year"],
        is_urgent=ratings["is_urgent"] | ratings["safety_flag"],
        is_from_works=False,
    )
    columns = ["component", "known_year", "grade", "state", "indicator"]
    columns += ["is_urgent", "is_from_works"]
    events = pd.concat([done[columns], seen[[*columns, "others"]]])
    return events.rename(columns={"grade": "known_grade"}).sort_values("known_year", kind="stable")


def _dates_of_works(works: pd.DataFrame, ratings: pd.DataFrame) -> "pd.Series[float]":
    """Return the decimal year from which each works count.

    Works known only by their year count from its middle. If the component was inspected later that
    year and no such inspection shows them, by finding it improved or as good as their result, they
    follow the last of those inspections.
    """
    dates = (works["earliest"] + works["latest"]) / 2
    undated = works.assign(date=dates, row=works.index)[works["earliest"] < works["latest"]]
    own = ratings[ratings["component"].isin(undated["component"])]
    seen = pd.DataFrame(
        {
            "component": own["component"],
            "seen": own["year"],
            "found": own["state"],
            "has_improved": own.groupby("component")["state"].diff() < 0,
        }
    )
    later = undated.merge(seen, on="component")
    later = later[(later["seen"] >= later["date"]) & (later["seen"] < later["year"] + 1)]
    shows_them = later["has_improved"] | (later["found"] <= later["state"])
    unseen = later[~later["row"].isin(later.loc[shows_them, "row"])]
    after_inspection = unseen.groupby("row")["seen"].max() + histories.HALF_A_DAY
    return after_inspection.reindex(dates.index).astype(float).fillna(dates)


def grades_after_works(network: Network) -> dict[int, Grade]:
    """Return, by structure id, the grade that works since its last inspection leave.

    As at an inspection, that is its overall grade, or else its worst component's. A structure that
    is not listed is in the grade of its last inspection.
    """
    found = once(f"grades-after-works-{network.state}", lambda: _grades_after_works(network))
    grades = Grade.objects.filter(scale__network=network).in_bulk() if found else {}
    return {structure: grades[grade] for structure, grade in found.items()}


def component_grades(structure: Structure) -> dict[int, tuple[Grade, bool]]:
    """Return, by component id, its last known grade and whether that comes from works."""
    network = structure.network
    rows = components_in_service(network, network.structures.filter(pk=structure.pk))
    known = rows.dropna(subset="known_grade")[["component", "known_grade", "is_from_works"]]
    grades = Grade.objects.filter(scale__network=network).in_bulk()
    return {
        int(component): (grades[int(grade)], bool(is_from_works))
        for component, grade, is_from_works in known.itertuples(index=False)
    }


def _grades_after_works(network: Network) -> dict[int, int]:
    effective = Work.objects.filter(Q(result_grade__isnull=False) | replacements())
    worked_on = network.structures.filter(pk__in=effective.values("structure"))
    if not worked_on.exists():
        return {}
    grading = Grade.objects.filter(scale__network=network, scale__grades_structures=True)
    rows = components_in_service(network, worked_on)
    rows = rows.assign(rank=rows["known_grade"].map(dict(grading.values_list("pk", "rank"))))
    rows = rows.dropna(subset="rank")
    days = histories.frame(worked_on, {"id": "pk", "day": "latest_inspection__inspected_on"})
    inspected = dict(zip(days["id"], histories.decimal_years(days["day"]), strict=True))
    is_older = rows["known_year"] < rows["structure"].map(inspected)
    # An overall grade older than the last inspection no longer stands for the structure.
    rows = rows.assign(is_new=rows["is_from_works"] & ~is_older)[~(rows["is_overall"] & is_older)]
    has_overall = rows["structure"].isin(rows.loc[rows["is_overall"], "structure"])
    rows = rows[rows["is_overall"] == has_overall]
    rows = rows[rows["structure"].isin(rows.loc[rows["is_new"], "structure"])]
    rows = rows.assign(recency=np.where(rows["is_overall"], rows["known_year"], 0))
    deciding = rows.sort_values(["recency", "indicator", "rank"]).groupby("structure").last()
    grades = deciding["known_grade"].astype(int)
    return dict(zip(grades.index.tolist(), grades.tolist(), strict=True))
