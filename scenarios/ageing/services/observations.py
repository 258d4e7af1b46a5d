"""A network's inspections become the engine's visits, with their covariates."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from inventory import histories
from inventory.models import ComponentKind
from models_engine import markov
from models_engine.arrays import FloatArray, IntArray
from scenarios.ageing.schema import FitRequest

GROUP_COLUMNS = {"family": "family_name", "centre": "centre"}
MOST_GROUPS = 15
"""Beyond the largest families or centres, the rest share the network's rates."""


def covariates(rows: pd.DataFrame, names: Iterable[str]) -> dict[str, FloatArray]:
    """Return covariates, shaped (row,), of components as they stood in `rows["year"]`.

    They are keyed by name, such as "age" or "family:Steel".
    """
    measures = {
        "age": np.log(5 + (rows["year"] - rows["year_built"]).clip(lower=1)),
        "traffic": np.log(50 + rows["carried_traffic"]),
        "others": rows["others"],
        "altitude": rows["altitude_m"],
        "salt": rows["salt_kg_m2_year"],
        "area": rows["deck_area_m2"].fillna(rows["deck_area_m2"].median()).fillna(1).clip(lower=1),
    }
    found = {}
    for name in names:
        factor, _colon, group = name.partition(":")
        found[name] = np.asarray(
            rows[GROUP_COLUMNS[factor]] == group if group else measures[name], float
        )
    return found


@dataclass(frozen=True)
class Observations:
    """These observations are those of one component kind."""

    kind: ComponentKind
    pairs: markov.Pairs
    latest: pd.DataFrame
    """Each component in service has a row here, with its last rating."""
    ratings: pd.DataFrame
    """Each visit has a row here, oldest first, with its component's and its structure's data."""
    visits: markov.Visits
    works: markov.PastWorks

    def structure_of(self, components: IntArray) -> IntArray:
        known = self.ratings.drop_duplicates("component").set_index("component")
        return np.asarray(known["structure"].reindex(components), dtype=np.int64)


def observe(network: Network, request: FitRequest) -> list[Observations]:
    components = histories.components_frame(network)
    ratings = histories.ratings_frame(network).merge(
        components.drop(columns="kind"), on="component"
    )
    if ratings.empty:
        raise UserError(_("This network has no inspection yet; load a file first."))
    ratings = learnt_from(ratings, request)
    if ratings.empty:
        raise UserError(_("No inspected structure matches this filter."))
    works = histories.works_frame(network, components)
    past_works = markov.PastWorks(
        *(works[name].to_numpy() for name in ("component", "earliest", "latest"))
    )
    found = []
    for kind in network.component_kinds.filter(pk__in=set(components["kind"])).select_related(
        "scale"
    ):
        own = ratings[ratings["kind"] == kind.pk]
        values = covariates(own, ["area", *_covariate_names(own, request)])
        visits = markov.Visits(
            own["component"].to_numpy(), own["year"].to_numpy(), own["state"].to_numpy(), values
        )
        serving = own[~own["is_retired"] & ~own["structure_retired"]]
        latest = serving.drop_duplicates("component", keep="last")
        pairs = markov.pair_visits(visits, past_works)
        found.append(Observations(kind, pairs, latest, own, visits, past_works))
    return found


def learnt_from(ratings: pd.DataFrame, request: FitRequest) -> pd.DataFrame:
    """Keep the ratings of the centre, road and family that a request learns from."""
    for column, wanted in (
        ("centre", request.centre),
        ("road", request.road),
        ("family_name", request.family),
    ):
        ratings = ratings[ratings[column] == wanted] if wanted else ratings
    return ratings


def by_scale(observed: Iterable[Observations]) -> list[list[Observations]]:
    """Group the kinds that share a scale, apart from the overall grade on it."""
    groups: dict[tuple[int, bool], list[Observations]] = {}
    for seen in observed:
        groups.setdefault((seen.kind.scale_id, seen.kind.is_overall), []).append(seen)
    return list(groups.values())


def _covariate_names(rows: pd.DataFrame, request: FitRequest) -> list[str]:
    names = [name for name in request.covariates if name not in GROUP_COLUMNS]
    for factor in sorted(GROUP_COLUMNS.keys() & set(request.covariates)):
        groups = rows[GROUP_COLUMNS[factor]].value_counts().index
        names += [
            f"{factor}:{group}" for group in groups[:MOST_GROUPS] if group and len(groups) > 1
        ]
    return names
