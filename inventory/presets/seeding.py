"""Copying a preset into a network, where it becomes the owner's to edit."""

from collections.abc import Iterable

from bridgeapp.networks.models import Network
from inventory.models import InspectionIntervals, Scale
from inventory.presets import PRESETS
from inventory.presets.specs import KindSpec, Preset, ScaleSpec
from inventory.treatments.defaults import add_default_treatments

FALLBACK_CURRENCY = "EUR"


def seed(network: Network, kinds: Iterable[KindSpec]) -> None:
    """Add the kinds that the network lacks, with their presets' defaults; change nothing it has."""
    known = set(network.component_kinds.values_list("code", flat=True))
    for kind in kinds:
        if kind.code in known:
            continue
        for preset in PRESETS.values():
            if any(preset_kind.scale.code == kind.scale.code for preset_kind in preset.kinds):
                _add_defaults(network, preset)
        _set_currency(network, FALLBACK_CURRENCY)
        _add_kind(network, kind)
    add_default_treatments(network.pk)


def _set_currency(network: Network, currency: str) -> None:
    if not network.currency:
        network.currency = currency
        network.save(update_fields=["currency"])


def _add_defaults(network: Network, preset: Preset) -> None:
    _set_currency(network, preset.currency)
    known = set(network.families.values_list("name", flat=True))
    for name in sorted(preset.families.keys() - known):
        network.families.create(name=name, coefficient=preset.families[name])
    months = {"routine_months": preset.routine_months, "detailed_months": preset.detailed_months}
    InspectionIntervals.objects.get_or_create(network=network, defaults=months)


def _add_kind(network: Network, spec: KindSpec) -> None:
    scale = network.scales.filter(code=spec.scale.code).first() or _add_scale(network, spec.scale)
    kind = network.component_kinds.create(
        code=spec.code, name=spec.name, scale=scale, **spec.options
    )
    grades = {grade.code: grade for grade in scale.grades.all()}
    for action in spec.actions:
        ends = ("best_grade", "worst_grade", "result_grade")
        kind.actions.create(**vars(action) | {end: grades[getattr(action, end)] for end in ends})


def _add_scale(network: Network, spec: ScaleSpec) -> Scale:
    scale = network.scales.create(
        code=spec.code,
        name=spec.name,
        grades_structures=spec.grades_structures,
        reference_generator=spec.reference_generator().tolist(),
        reference_source=spec.reference_source,
        highest_value=spec.highest_value,
    )
    indicators = sorted({grade.indicator for grade in spec.grades})
    for rank, grade in enumerate(spec.grades):
        scale.grades.create(rank=rank, state=indicators.index(grade.indicator), **vars(grade))
    return scale
