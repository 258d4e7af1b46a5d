"""Each family's start shares, matrix and structures: from the inventory, or as typed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from models_engine import markov
from models_engine.arrays import FloatArray
from models_engine.budget import Structures
from models_engine.markov.internal import published, transition_matrix
from scenarios.ageing.models import AgeingModel
from scenarios.ageing.schema import FitRequest, Treatment
from scenarios.ageing.services.chains import restored
from scenarios.ageing.services.estimators import estimate
from scenarios.ageing.services.observations import observe
from scenarios.questions.schema import Values
from scenarios.risk.rules import rules_of
from scenarios.stock.components import KindStock, components_in_service
from scenarios.strategies.choices import TYPED, Measure
from scenarios.strategies.forms.grids import Grades, fractions_of
from scenarios.strategies.services.groups import USUAL_AREA_M2, Group

FEWEST_PAIRS = 30
"""To say how a kind has been maintained."""
PUBLISHED = {
    "motorway": (published.MOTORWAY_FIVE_YEARS, published.MOTORWAY_AS_MAINTAINED, 5),
    "concrete": (published.CONCRETE_YEARLY, published.CONCRETE_YEARLY, 1),
}
"""A matrix to make pure, the same with repairs, and their step in years."""


@dataclass(frozen=True)
class Member:
    """A family before its costs. Matrices are over one step."""

    key: str
    name: str
    matrix: FloatArray
    maintained: FloatArray | None
    structures: Structures
    areas_assumed: int = 0

    @property
    def shares(self) -> FloatArray:
        shares = self.structures.start @ self.structures.weights
        return np.asarray(shares / shares.sum())


def _structures(start: FloatArray, areas: FloatArray, inputs: Values, **fit: Any) -> Structures:
    weights, quantities = (
        areas if inputs[name] == Measure.AREA else np.ones(len(areas))
        for name in ("weigh", "cost_unit")
    )
    return Structures(start, weights, quantities, **fit)


def graded_stock(network: Network, groups: Sequence[Group]) -> Iterator[KindStock]:
    rows, rules = components_in_service(network).dropna(subset="state"), rules_of(network)
    for group in groups:
        own = rows[rows["kind"] == group.kind.pk]
        yield KindStock(
            group.kind, own[own["family"] == group.family.pk] if group.family else own, rules
        )


def from_inventory(
    network: Network, model: AgeingModel, groups: Sequence[Group], inputs: Values
) -> Iterator[Member]:
    """A family ages at the mean of its components' rates, from their state a year before."""
    years, maintained = inputs["step_years"], _as_maintained(network, groups)
    for group, stock in zip(groups, graded_stock(network, groups), strict=True):
        if stock.rows.empty:
            raise UserError(_("Nothing in “%s” has a grade yet. Leave it out.") % group)
        law = stock.markov_law(model, inputs["first_year"] - 1)
        known = stock.rows["deck_area_m2"].where(lambda each: each > 0)
        areas = known.fillna(known.median() if known.any() else USUAL_AREA_M2).to_numpy(float)
        structures = _structures(law.initial_shares(), areas, inputs, key=group.kind.pk)
        chain = restored(model.chains[group.kind.code])
        if law.rate_factors is not None:
            factors = np.average(law.rate_factors, axis=1, weights=structures.weights)
            chain = replace(chain, rates=chain.rates * factors)
        past = maintained.get(group.kind.pk)
        yield Member(
            group.key,
            str(group),
            transition_matrix(chain.generator, years),
            None if past is None else transition_matrix(past, years),
            replace(structures, chain=chain),
            int(known.isna().sum()) * (Measure.AREA in (inputs["weigh"], inputs["cost_unit"])),
        )


def _as_maintained(network: Network, groups: Sequence[Group]) -> dict[int, FloatArray]:
    """By kind, the generator of its whole history, repairs included."""
    request = FitRequest(treatment=Treatment.MAINTAINED.value, covariates=())
    return {
        seen.kind.pk: estimate(seen, seen.pairs, request).generator
        for seen in observe(network, request)
        if seen.kind in [each.kind for each in groups] and len(seen.pairs) >= FEWEST_PAIRS
    }


def as_typed(key: str, grades: Grades, inputs: Values) -> Member:
    """Its structures are all of one size."""
    source, count, step = inputs[f"ageing_{key}"], inputs[f"count_{key}"], inputs["step_years"]
    past: FloatArray | None
    if source == TYPED:
        matrix, years = fractions_of(inputs[f"matrix_{key}"]), inputs[f"years_{key}"]
        past = matrix if np.tril(matrix, k=-1).any() else None
    elif source in PUBLISHED:
        matrix, past, years = PUBLISHED[source]
    else:
        assert grades.scale is not None
        matrix, past, years = (
            transition_matrix(np.array(grades.scale.reference_generator), step),
            None,
            step,
        )

    def stepped(matrix: FloatArray) -> FloatArray:
        if step % years:
            return transition_matrix(markov.nearest_generator(matrix, years), step)
        return np.asarray(np.linalg.matrix_power(matrix, step // years))

    start = np.tile(fractions_of(inputs[f"shares_{key}"]).T, count)
    return Member(
        key,
        inputs[f"title_{key}"],
        stepped(markov.fold_improvements(matrix)),
        None if past is None else stepped(past),
        _structures(start, np.full(count, inputs[f"area_{key}"] / count), inputs),
    )
