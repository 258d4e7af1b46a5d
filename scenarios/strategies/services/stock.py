"""Each family gets its start shares, matrix and structures from the inventory, or as typed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from inventory.condition import components_in_service
from models_engine import markov
from models_engine.arrays import FloatArray
from models_engine.budget import Structures
from models_engine.markov.internal import faulty_rows, published, transition_matrix
from scenarios.ageing.models import AgeingModel
from scenarios.ageing.schema import FitRequest, RepairHandling
from scenarios.ageing.services.estimators import estimate
from scenarios.ageing.services.observations import observe
from scenarios.risk.rules import rules_of
from scenarios.stock.kind_stock import KindStock
from scenarios.strategies.schema import Inputs
from scenarios.strategies.schema.choices import MatrixSource, SizeUnit
from scenarios.strategies.schema.grades import Grades, fractions_of
from scenarios.strategies.schema.inputs import TypedFamily
from scenarios.strategies.services.groups import USUAL_AREA_M2, ComponentGroup

FEWEST_PAIRS = 30
"""It takes this many pairs of inspections to say how a kind has been maintained."""
PUBLISHED = {
    MatrixSource.MOTORWAY: (published.MOTORWAY_FIVE_YEARS, published.MOTORWAY_AS_MAINTAINED, 5),
    MatrixSource.CONCRETE: (published.CONCRETE_YEARLY, published.CONCRETE_YEARLY, 1),
}
"""A source gives a matrix of deterioration, one with repairs too, and their step in years."""


@dataclass(frozen=True)
class FamilyStock:
    """A family's stock is all but its costs. Its matrices, shaped (from, to), span one period."""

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


def _structures(start: FloatArray, areas_m2: FloatArray, inputs: Inputs) -> Structures:
    weights, quantities = (
        areas_m2 if unit == SizeUnit.AREA else np.ones(len(areas_m2))
        for unit in (inputs.weigh, inputs.cost_unit)
    )
    return Structures(start, weights, quantities)


def _graded_stock(network: Network, groups: Sequence[ComponentGroup]) -> Iterator[KindStock]:
    rows, rules = components_in_service(network).dropna(subset="state"), rules_of(network)
    for group in groups:
        own = rows[rows["kind"] == group.kind.pk]
        yield KindStock(
            group.kind, own[own["family"] == group.family.pk] if group.family else own, rules
        )


def areas_by_grade(network: Network, groups: Sequence[ComponentGroup], grades: int) -> FloatArray:
    """Return the deck area last seen in each grade, over all the groups."""
    areas_m2 = np.zeros(grades)
    for stock in _graded_stock(network, groups) if groups else ():
        own = stock.rows["deck_area_m2"].fillna(USUAL_AREA_M2).to_numpy(float)
        areas_m2 += np.bincount(stock.column("state").astype(np.int64), own, grades)
    return areas_m2


def from_inventory(
    network: Network, model: AgeingModel, groups: Sequence[ComponentGroup], inputs: Inputs
) -> Iterator[FamilyStock]:
    """A family ages at the mean of its components' rates, from their state a year before."""
    years, maintained = inputs.step_years, _as_maintained(network, groups)
    for group, stock in zip(groups, _graded_stock(network, groups), strict=True):
        if stock.rows.empty:
            raise UserError(_("Nothing in “%s” has a grade yet. Leave it out.") % group)
        law = stock.markov_law(model, inputs.first_year - 1)
        known = stock.rows["deck_area_m2"].where(lambda area: area > 0)
        areas = known.fillna(known.median() if known.any() else USUAL_AREA_M2).to_numpy(float)
        structures = _structures(law.initial_shares(), areas, inputs)
        chain = model.chain_by_kind[group.kind.code].to_fit()
        if law.rate_factors is not None:
            factors = np.average(law.rate_factors, axis=1, weights=structures.weights)
            chain = replace(chain, rates=chain.rates * factors)
        past = maintained.get(group.kind.pk)
        yield FamilyStock(
            group.key,
            str(group),
            transition_matrix(chain.generator, years),
            None if past is None else transition_matrix(past, years),
            replace(structures, chain=chain, key=group.kind.pk),
            int(known.isna().sum()) * (SizeUnit.AREA in (inputs.weigh, inputs.cost_unit)),
        )


def _as_maintained(network: Network, groups: Sequence[ComponentGroup]) -> dict[int, FloatArray]:
    """Return, by kind's id, the generator fitted on its whole history, repairs included."""
    request = FitRequest(treatment=RepairHandling.MAINTAINED, covariates=())
    return {
        seen.kind.pk: estimate(seen, seen.pairs, request).generator
        for seen in observe(network, request)
        if seen.kind in [group.kind for group in groups] and len(seen.pairs) >= FEWEST_PAIRS
    }


def reference_matrix(grades: Grades, years: int) -> FloatArray:
    """Return the transition matrix of a scale's reference rates, shaped (from, to)."""
    return transition_matrix(np.array(grades.reference_generator), years)


def faulty_matrix_rows(family: TypedFamily) -> list[int]:
    """Return the rows of a family's typed matrix that do not add up to 1."""
    return list(faulty_rows(np.nan_to_num(np.array(family.matrix, float))))


def as_typed(family: TypedFamily, grades: Grades, inputs: Inputs) -> FamilyStock:
    """Return the stock of a typed family, whose structures are all of one size."""
    step = inputs.step_years
    past: FloatArray | None
    if family.ageing == MatrixSource.TYPED:
        matrix, years = fractions_of(family.matrix), family.matrix_years
        past = matrix if np.tril(matrix, k=-1).any() else None
    elif family.ageing == MatrixSource.REFERENCE:
        matrix, past, years = reference_matrix(grades, step), None, step
    else:
        matrix, past, years = PUBLISHED[family.ageing]

    def over_one_period(matrix: FloatArray) -> FloatArray:
        if step % years:
            return transition_matrix(markov.nearest_generator(matrix, years), step)
        return np.asarray(np.linalg.matrix_power(matrix, step // years))

    start = np.tile(fractions_of([family.shares_pct]).T, family.count)
    return FamilyStock(
        family.key,
        family.title,
        over_one_period(markov.fold_improvements(matrix)),
        None if past is None else over_one_period(past),
        _structures(start, np.full(family.count, family.area_m2 / family.count), inputs),
    )
