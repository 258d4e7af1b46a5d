"""The French IQOA grades, with the costs and coefficients of Bellaft (2016)."""

from dataclasses import replace

from django.utils.translation import gettext_noop as _

from inventory.presets.indices import INDEX_KINDS
from inventory.presets.specs import ActionSpec, GradeSpec, KindSpec, Preset, ScaleSpec
from models_engine.markov.internal import motorway_generator

SCALE = ScaleSpec(
    code="iqoa",
    name=_("IQOA (1, 2, 2E, 3, 3U)"),
    grades=[
        GradeSpec("1", 1),
        GradeSpec("2", 1.7),
        GradeSpec("2E", 2.4),
        GradeSpec("3", 3.3),
        GradeSpec("3U", 4, is_urgent=True),
    ],
    reference_generator=motorway_generator,
    reference_source=_("a French motorway network, 1997 to 2015 (Bellaft 2016)"),
)

OVERALL = KindSpec(
    code="overall",
    name=_("Whole structure"),
    scale=SCALE,
    actions=[
        ActionSpec(_("Specialised maintenance"), "2E", "2E", "2", 400, is_preventive=True),
        ActionSpec(_("Structural repair"), "3", "3", "2", 800),
        ActionSpec(_("Urgent structural repair"), "3U", "3U", "2", 900),
    ],
    options={"is_overall": True, "disruption_carried": 4.5, "disruption_crossed": 3},
)


def _part(code: str, name: str, share: float, **options: float) -> KindSpec:
    """Build a part graded on IQOA; `share` is its placeholder part in the cost of whole works."""
    actions = [replace(action, unit_cost=share * action.unit_cost) for action in OVERALL.actions]
    return KindSpec(
        code, name, SCALE, actions, {"disruption_carried": 4.5, "disruption_crossed": 3, **options}
    )


PARTS = {
    "deck": _part("deck_on_iqoa", _("Deck"), 0.5, disruption_crossed=1),
    "supports": _part("iqoa_supports", _("Supports"), 0.3, disruption_carried=1),
    "piers": _part("iqoa_piers", _("Piers"), 0.15, disruption_carried=1),
    "abutments": _part("iqoa_abutments", _("Abutments"), 0.15, disruption_carried=1),
    "equipment": _part(
        "iqoa_equipment",
        _("Equipment"),
        0.2,
        coefficient=1,
        disruption_carried=2,
        disruption_crossed=0,
    ),
}
"""An owner grades its supports together, or its piers and abutments apart."""

SLAB, VOIDED_SLAB = _("Prestressed slab"), _("Voided slab")
PORTAL, FRAME = _("Open portal"), _("Closed frame")
BOX_GIRDER, STEEL, ARCH = _("Box girder"), _("Steel"), _("Arch")
WALL = _("Retaining wall")

IQOA = Preset(
    code="iqoa",
    currency="EUR",
    routine_months=36,
    detailed_months=72,
    kinds=[OVERALL, *INDEX_KINDS],
    optional_kinds=list(PARTS.values()),
    families={
        **dict.fromkeys([SLAB, VOIDED_SLAB, BOX_GIRDER, STEEL], 1.5),
        PORTAL: 1.25,
        FRAME: 1.25,
        ARCH: 1,
        WALL: 1.25,
    },
)
