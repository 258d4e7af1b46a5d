"""Copying a preset into a network, where it becomes the owner's to edit."""

from bridgeapp.networks.models import Network
from inventory.models import Scale
from inventory.presets.specs import KindSpec, Preset, ScaleSpec


def seed(network: Network, preset: Preset) -> None:
    """Add what the network lacks of the preset, and change nothing that it has."""
    if not network.currency:
        network.currency = preset.currency
        network.save(update_fields=["currency"])
    for name, coefficient in preset.families.items():
        network.families.get_or_create(name=name, defaults={"coefficient": coefficient})
    for kind in preset.kinds:
        if not network.component_kinds.filter(code=kind.code).exists():
            add_kind(network, kind)


def add_kind(network: Network, spec: KindSpec) -> None:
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
    )
    indicators = sorted({grade.indicator for grade in spec.grades})
    for rank, grade in enumerate(spec.grades):
        scale.grades.create(rank=rank, state=indicators.index(grade.indicator), **vars(grade))
    return scale
