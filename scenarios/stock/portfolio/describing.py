"""A treatment is written out here with its grades and prices as they now stand."""

from collections.abc import Mapping
from itertools import groupby

from inventory.models import Family, Scale, TreatedPart, Treatment
from inventory.treatments.effects import operations_on, parts_in_force
from scenarios.stock.portfolio.schema import GradeCost, PartTerms, TreatmentTerms

COPIED = (
    *("code", "name", "work_type", "replaces_structure", "lead_years", "may_stand", "types"),
    *("fixed_sum", "design_pct", "traffic_pct", "price_pct", "is_confirmed"),
)


def treatment_terms(row: Treatment, families: Mapping[int, Family]) -> TreatmentTerms:
    """Describe a treatment; `families` are the network's, by id."""
    first, last = row.first_trigger, row.last_trigger or row.first_trigger
    triggers = row.trade.scale.states()[first.state : last.state + 1] if first and last else []
    return TreatmentTerms(
        **{name: getattr(row, name) for name in COPIED},
        trade=row.trade.name,
        triggers=[grade.code for grade in triggers],
        families=[families[pk].name for pk in row.family_ids],
        family_cost_pct={families[int(pk)].name: pct for pk, pct in row.family_cost_pct.items()},
        parts=[_part_terms(part) for part in parts_in_force(row)],
    )


def _part_terms(part: TreatedPart) -> PartTerms:
    scale = part.kind.scale
    states = scale.states()
    works = [
        (state, (operation.leaves, operation.unit_cost))
        for state, operation in enumerate(operations_on(part))
        if operation
    ]
    costs = []
    for (leaves, unit_cost), alike in groupby(works, key=lambda pair: pair[1]):
        found = [state for state, _works in alike]
        left = "" if leaves is None else states[leaves].code
        costs.append(
            GradeCost(found=_span(scale, found[0], found[-1]), leaves=left, unit_cost=unit_cost)
        )
    best, worst = part.best_seen or states[0], part.worst_seen or states[-1]
    return PartTerms(
        kind=part.kind.name,
        unit=part.kind.unit,
        seen=_span(scale, best.state, worst.state) if part.best_seen or part.worst_seen else "",
        effect=part.effect,
        costs=costs,
        ageing_pct=part.ageing_pct,
        protected_years=part.protected_years,
    )


def _span(scale: Scale, best: int, worst: int) -> str:
    codes = [grade.code for grade in scale.grades.all() if best <= grade.state <= worst]
    return "–".join(dict.fromkeys([codes[0], codes[-1]]))
