"""The eleven component indices of Bellaft (2016), 1 (as new) to 4.

The thesis gives the costs of piers and abutment walls; the others are the product's placeholders.
"""

from typing import Any

from django.utils.translation import gettext_noop as _

from inventory.presets.own import even_pace
from inventory.presets.specs import ActionSpec, GradeSpec, KindSpec, ScaleSpec

SCALE = ScaleSpec(
    code="index",
    name=_("Component index (1 to 4)"),
    grades=[GradeSpec(str(index), index) for index in (1, 2, 3, 4)],
    reference_generator=lambda: even_pace(4),
    reference_source=_("an even pace, from new to the worst grade in 80 years"),
    grades_structures=False,
)
EQUIPMENT = {"coefficient": 1}


def _kind(
    code: str,
    name: str,
    unit: str,
    costs: tuple[float, float, float],
    disruption: tuple[float, float],
    **options: Any,
) -> KindSpec:
    """Build a kind graded by index; `disruption` is on the road carried, then on that beneath."""
    actions = [
        ActionSpec(_("Preventive works"), "2", "2", "1", costs[0], is_preventive=True),
        ActionSpec(_("Intermediate works"), "3", "3", "1", costs[1]),
        ActionSpec(_("Corrective works"), "4", "4", "1", costs[2]),
    ]
    options |= {
        "unit": unit,
        "disruption_carried": disruption[0],
        "disruption_crossed": disruption[1],
    }
    return KindSpec(code, name, SCALE, actions, options)


INDEX_KINDS = [
    _kind("A", _("Carriageway"), "deck_m2", (25, 70, 150), (3, 0), bears_on_safety=False),
    _kind("B", _("Free edge"), "m", (120, 400, 900), (2, 2)),
    _kind("C", _("Deck end"), "m", (300, 1_000, 2_200), (4, 0)),
    _kind("D", _("Soffit"), "deck_m2", (40, 140, 320), (1, 3)),
    _kind("PP", _("Piers and walls"), "m2", (220, 740, 1_470), (1, 3)),
    _kind("AA", _("Bearings"), "item", (500, 2_000, 5_000), (3, 1), bears_on_safety=False),
    _kind("DR", _("Restraint"), "m", (40, 150, 400), (2, 0), **EQUIPMENT),
    _kind("JC", _("Joint"), "m", (200, 700, 1_600), (3, 0), **EQUIPMENT),
    _kind("AS", _("Seismic device"), "item", (500, 2_500, 8_000), (1, 0), **EQUIPMENT),
    _kind("Gliss", _("Sliding or scour"), "item", (10_000, 50_000, 180_000), (6, 2)),
    _kind("Tass", _("Settlement"), "item", (8_000, 40_000, 150_000), (4, 0)),
    # Two forms of PP that the thesis prices apart.
    _kind("PPM", _("Median pier"), "m2", (200, 550, 1_110), (1, 4)),
    _kind("PPW", _("Abutment wall"), "m", (250, 1_100, 2_200), (1, 3)),
]
