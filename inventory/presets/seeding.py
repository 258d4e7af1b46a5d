"""Copying a preset into a network, where it becomes the owner's to edit."""

from collections.abc import Iterable
from typing import Any, TypedDict

from bridgeapp.networks.models import Network
from bridgeapp.networks.services import note_settings_change
from inventory.models import Action, Component, InspectionIntervals, Scale, Treatment
from inventory.presets import PRESETS
from inventory.presets.specs import KindSpec, Preset, ScaleSpec
from inventory.treatments.defaults import add_default_treatments

FALLBACK_CURRENCY = "EUR"


class Brought(TypedDict, total=False):
    """What seeding added to a network. The currency and the intervals came with the first kind."""

    kinds: list[str]
    families: list[str]
    currency: str
    intervals: str


def _settings_of(network: Network) -> dict[str, Any]:
    intervals = InspectionIntervals.objects.filter(network=network).first()
    return {
        "kinds": list(network.component_kinds.values_list("code", flat=True)),
        "families": list(network.families.values_list("name", flat=True)),
        "currency": network.currency,
        "intervals": str(intervals or ""),
    }


def seed(network: Network, kinds: Iterable[KindSpec]) -> Brought:
    """Add the kinds that the network lacks, with their presets' defaults; change nothing it has."""
    before = _settings_of(network)
    known = set(before["kinds"])
    for kind in kinds:
        if kind.code in known:
            continue
        _add_defaults_of_scale(network, kind.scale.code)
        _add_kind(network, kind)
    add_default_treatments(network.pk)
    after = _settings_of(network)
    return Brought(
        kinds=[code for code in after["kinds"] if code not in known],
        families=[name for name in after["families"] if name not in before["families"]],
        currency="" if before["currency"] else after["currency"],
        intervals="" if before["intervals"] else after["intervals"],
    )


def unseed(network: Network, records: Iterable[Brought]) -> None:
    """Take out what withdrawn campaigns brought, unless it is in use or was changed since."""
    for brought in records:
        kinds = network.component_kinds.filter(code__in=brought.get("kinds", []))
        scales = list(network.scales.filter(pk__in=kinds.values("scale")))
        unused = [scale for scale in scales if not _is_needed(scale)]
        for scale in unused:
            kinds.filter(scale=scale).delete()
            if not scale.component_kinds.exists():
                scale.delete()
        if not unused:
            continue
        used = network.structures.exclude(family=None).values("family")
        network.families.filter(name__in=brought["families"]).exclude(pk__in=used).delete()
        now = _settings_of(network)
        if now["intervals"] == brought["intervals"]:
            InspectionIntervals.objects.filter(network=network).delete()
        if now["currency"] == brought["currency"]:
            network.currency = ""
            network.save(update_fields=["currency"])
        for scale in network.scales.all():
            _add_defaults_of_scale(network, scale.code)
        note_settings_change(network)


def _is_needed(scale: Scale) -> bool:
    return (
        Component.objects.filter(kind__scale=scale).exists()
        or Action.objects.filter(kind__scale=scale, is_confirmed=True).exists()
        or Treatment.objects.filter(trade__scale=scale, is_confirmed=True).exists()
    )


def _add_defaults_of_scale(network: Network, code: str) -> None:
    for preset in PRESETS.values():
        if any(kind.scale.code == code for kind in preset.every_kind):
            _add_defaults(network, preset)
    _set_currency(network, FALLBACK_CURRENCY)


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
