"""Each new kind of part joins its default trade and treatments, at the network's own prices.

A migration runs this too, so it reads plain fields only, from the models that it is given.
"""

from typing import Any

from django.apps import apps as present_apps

from inventory.presets.treatments import (
    PROTECTED_AGEING_PCT,
    PROTECTED_YEARS,
    PartSpec,
    TreatmentSpec,
    defaults_of,
)
from inventory.treatments.effects import operations_on

GRADE_FIELDS = ("best_seen", "worst_seen", "from_grade", "result_grade")


def add_default_treatments(network_id: int, apps: Any = present_apps) -> None:
    """Give each kind that has no trade its defaults. A treatment once removed stays removed."""
    kinds, trades, treatments = (
        apps.get_model("inventory", name)._base_manager.filter(network_id=network_id)
        for name in ("ComponentKind", "Trade", "Treatment")
    )
    created = []
    for kind in kinds.filter(trade=None).select_related("scale"):
        scale = kind.scale
        grades = {grade.code: grade for grade in scale.grades.all()}
        needs = [action.best_grade.code for action in kind.actions.all()]
        trade, parts = defaults_of(kind.code, scale.code, list(grades), needs)
        values = vars(trade) | {"name": _free_name(trades, trade.name, scale), "scale": scale}
        kind.trade, _is_new = trades.get_or_create(values, network_id=network_id, code=trade.code)
        kind.save(update_fields=["trade"])
        for spec, part in parts:
            treatment = treatments.filter(code=spec.code).first()
            if treatment is None:
                treatment = _add_treatment(treatments, spec, kind.trade, grades)
                created.append(treatment)
            _add_part(treatment, kind, part, grades)
    for treatment in created:
        _adopt_confirmed_prices(treatment)


def _free_name(rows: Any, name: str, scale: Any) -> str:
    return f"{name} ({scale.code})" if rows.filter(name=name).exists() else name


def _add_treatment(treatments: Any, spec: TreatmentSpec, trade: Any, grades: dict[str, Any]) -> Any:
    values = vars(spec) | {"name": _free_name(treatments, spec.name, trade.scale)}
    first, last = (grades[code] for code in values.pop("triggers"))
    return treatments.create(
        network_id=trade.network_id, trade=trade, first_trigger=first, last_trigger=last, **values
    )


def _add_part(treatment: Any, kind: Any, spec: PartSpec, grades: dict[str, Any]) -> None:
    values = {name: grades.get(getattr(spec, name)) for name in GRADE_FIELDS}
    if spec.share_of_new is not None:
        price_new = max((action.unit_cost for action in kind.actions.all()), default=0)
        values |= {
            "unit_cost": round(spec.share_of_new * price_new, 2),
            "ageing_pct": PROTECTED_AGEING_PCT,
            "protected_years": PROTECTED_YEARS,
        }
    part = treatment.parts.create(kind=kind, effect=spec.effect, **values)
    if treatment.is_confirmed and not _is_priced_by_owner([part]):
        treatment.is_confirmed = False
        treatment.save(update_fields=["is_confirmed"])


def _is_priced_by_owner(parts: list[Any]) -> bool:
    operations = [operation for part in parts for operation in operations_on(part) if operation]
    return bool(operations) and all(one.action and one.action.is_confirmed for one in operations)


def _adopt_confirmed_prices(treatment: Any) -> None:
    """Take as the fixed sum the largest confirmed one among the actions that it is meant for."""
    parts = list(treatment.parts.all())
    meant_for = [
        operation.action
        for part in parts
        for operation in operations_on(part)[: part.worst_seen and part.worst_seen.state + 1]
        if operation and operation.action
    ]
    if confirmed := [action.fixed_cost for action in meant_for if action.is_confirmed]:
        treatment.fixed_sum = max(confirmed)
        treatment.is_confirmed = _is_priced_by_owner(parts)
        treatment.save(update_fields=["fixed_sum", "is_confirmed"])
