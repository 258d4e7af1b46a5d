"""The form opens on these placeholders, and a result says which of them it still rests on."""

from django.utils.translation import gettext as _

from inventory.models import ComponentKind
from scenarios.studies.inspection.schema.inputs import (
    FittedComponent,
    GradingTechnique,
    GrowingDefect,
    MeasuringTechnique,
    TypedComponent,
    TypedGrade,
)
from scenarios.studies.inspection.schema.outcome import Placeholder

GROWTH_PCT = 1
CONSTRUCTION_COST = 1000
TYPED_FAILURE_COST = 1000
FAILURE_MULTIPLE = 3
WORST_GRADES_FAILURE_PCT = (0.1, 1, 10)


def defect_techniques() -> list[MeasuringTechnique]:
    return [
        MeasuringTechnique(name=_("Coarse"), price=1.25, noise=0.06, bias=0, exponent=None),
        MeasuringTechnique(name=_("Fine"), price=4, noise=0.01875, bias=0, exponent=None),
    ]


def _grading(name: str, price: float, error_pct: float) -> GradingTechnique:
    return GradingTechnique(name=name, price=price, too_good_pct=error_pct, too_bad_pct=error_pct)


def typed_techniques() -> list[GradingTechnique]:
    return [_grading(_("Visual visit"), 2, 10)]


def fitted_techniques() -> list[GradingTechnique]:
    return [
        _grading(_("Visual visit"), 1500, 10),
        _grading(_("Hands-on, with access"), 6000, 4),
        _grading(_("Hands-on, with testing"), 15_000, 1),
    ]


def typed_grades() -> list[TypedGrade]:
    rows = (10, 0, 10), (10, 0, 10), (10, 0.1, 30), (10, 1, 80), (None, 10, 200)
    return [
        TypedGrade(worsening_pct=worsening_pct, failure_pct=failure_pct, repair_cost=repair_cost)
        for worsening_pct, failure_pct, repair_cost in rows
    ]


def fitted_failure_pcts(state_count: int) -> list[float]:
    """Return a yearly chance of failure by state, which is zero but for the three worst."""
    return [*[0] * state_count, *WORST_GRADES_FAILURE_PCT][-state_count:]


def catalogued_costs(kind: ComponentKind, state: int) -> tuple[float | None, float | None]:
    """Return the fixed and unit costs of the cheapest action for a state, or the nearest state."""
    actions = sorted(
        kind.actions.all(),
        key=lambda action: (
            max(action.best_grade.state - state, state - action.worst_grade.state, 0),
            action.unit_cost,
        ),
    )
    return (actions[0].fixed_cost, actions[0].unit_cost) if actions else (None, None)


def _kept(is_default: dict[Placeholder, bool]) -> list[Placeholder]:
    return [placeholder for placeholder, is_kept in is_default.items() if is_kept]


def defect_placeholders(defect: GrowingDefect) -> list[Placeholder]:
    default_prices = {technique.price for technique in defect_techniques()}
    keeps_a_price = any(technique.price in default_prices for technique in defect.techniques)
    return _kept(
        {
            Placeholder.TECHNIQUE_PRICES: defect.uses_catalogue and keeps_a_price,
            Placeholder.CONSTRUCTION_COST: defect.construction_cost == CONSTRUCTION_COST,
            Placeholder.GROWTH: defect.growth_pct == GROWTH_PCT,
        }
    )


def _technique_placeholders(
    given: list[GradingTechnique], defaults: list[GradingTechnique]
) -> list[Placeholder]:
    prices = {technique.price for technique in defaults}
    errors = {(technique.too_good_pct, technique.too_bad_pct) for technique in defaults}
    return _kept(
        {
            Placeholder.TECHNIQUE_PRICES: any(technique.price in prices for technique in given),
            Placeholder.MISRATING: any(
                (technique.too_good_pct, technique.too_bad_pct) in errors for technique in given
            ),
        }
    )


def typed_placeholders(component: TypedComponent) -> list[Placeholder]:
    failures, default_failures = (
        [grade.failure_pct for grade in grades] for grades in (component.grades, typed_grades())
    )
    costs, default_costs = (
        [grade.repair_cost for grade in grades] for grades in (component.grades, typed_grades())
    )
    return _technique_placeholders(component.techniques, typed_techniques()) + _kept(
        {
            Placeholder.FAILURE_PROBABILITIES: failures == default_failures,
            Placeholder.FAILURE_COST: component.failure_cost == TYPED_FAILURE_COST,
            Placeholder.REPAIR_COSTS: costs == default_costs,
        }
    )


def fitted_placeholders(component: FittedComponent, kind: ComponentKind) -> list[Placeholder]:
    failures = [grade.failure_pct for grade in component.grades]
    keeps_costs = all(
        grade.unit_cost == catalogued_costs(kind, state)[1]
        for state, grade in enumerate(component.grades)
    )
    is_confirmed = all(action.is_confirmed for action in kind.actions.all())
    return _technique_placeholders(component.techniques, fitted_techniques()) + _kept(
        {
            Placeholder.FAILURE_PROBABILITIES: failures == fitted_failure_pcts(len(failures)),
            Placeholder.FAILURE_COST: component.failure_multiple == FAILURE_MULTIPLE,
            Placeholder.REPAIR_COSTS: keeps_costs and not is_confirmed,
        }
    )
