"""The US National Bridge Inventory. Its indicators and costs are proposals, not FHWA's."""

from django.utils.translation import gettext_noop as _

from inventory.presets.own import ON_SCALE, even_pace
from inventory.presets.specs import ActionSpec, GradeSpec, KindSpec, Preset, ScaleSpec
from models_engine.markov.internal import maryland_deck_generator

GOOD, FAIR, POOR = _("good"), _("fair"), _("poor")

SCALE = ScaleSpec(
    code="nbi",
    name=_("NBI rating (9 to 0)"),
    grades=[
        GradeSpec("9", 1, GOOD),
        GradeSpec("8", 1.3, GOOD),
        GradeSpec("7", 1.7, GOOD),
        GradeSpec("6", 2.2, FAIR),
        GradeSpec("5", 2.8, FAIR),
        GradeSpec("4", 3.4, POOR),
        *(GradeSpec(code, 4, POOR, is_urgent=True) for code in "3210"),
    ],
    reference_generator=maryland_deck_generator,
    reference_source=_("Maryland's decks, 2007 to 2022"),
)

REPLACEMENT_USD_M2 = 2_700
"""The middle of FHWA's 2017 figures for five mainland states, 1,300 to 4,000."""
REHABILITATION_SHARE = 0.68
REPAIR_SHARE = 0.2


def _kind(code: str, name: str, share: float, carried: float, crossed: float) -> KindSpec:
    """Build an NBI component kind; `share` is its part in the cost of a whole bridge."""
    unit_cost = REPLACEMENT_USD_M2 * share
    actions = [
        ActionSpec(_("Repair"), "6", "6", "7", round(unit_cost * REPAIR_SHARE), 50_000, True),
        ActionSpec(
            _("Rehabilitation"), "5", "5", "7", round(unit_cost * REHABILITATION_SHARE), 100_000
        ),
        ActionSpec(_("Replacement"), "4", "0", "9", round(unit_cost), 150_000),
    ]
    options = {"disruption_carried": carried, "disruption_crossed": crossed}
    return KindSpec(code, name, SCALE, actions, options)


CLASS_SCALE = ScaleSpec(
    code="nbi_class",
    name=_("NBI class (Good, Fair, Poor)"),
    grades=[GradeSpec("G", 1.7, GOOD), GradeSpec("F", 2.5, FAIR), GradeSpec("P", 3.4, POOR)],
    reference_generator=lambda: even_pace(3),
    reference_source=_("an even pace, from new to the worst grade in 80 years"),
)
CLASSED = KindSpec(
    f"overall{ON_SCALE}{CLASS_SCALE.code}",
    _("Whole structure"),
    CLASS_SCALE,
    [
        ActionSpec(
            _("Repair"), "F", "F", "G", round(REPLACEMENT_USD_M2 * REPAIR_SHARE), 50_000, True
        ),
        ActionSpec(
            _("Rehabilitation"),
            "P",
            "P",
            "G",
            round(REPLACEMENT_USD_M2 * REHABILITATION_SHARE),
            100_000,
        ),
    ],
    {"is_overall": True, "disruption_carried": 6, "disruption_crossed": 3},
)
"""A bridge whose file gives its class, and none of the ratings behind it."""

CULVERT, FRAME, ARCH = _("Culvert"), _("Frame"), _("Arch")
TRUSS, CABLE, MOVABLE = _("Truss"), _("Cable-supported"), _("Movable")
CONCRETE, PRESTRESSED = _("Reinforced concrete"), _("Prestressed concrete")
STEEL, TIMBER, OTHER = _("Steel"), _("Timber"), _("Other")

NBI = Preset(
    code="nbi",
    currency="USD",
    routine_months=24,
    kinds=[
        _kind("deck", _("Deck"), share=0.3, carried=4, crossed=1),
        _kind("superstructure", _("Superstructure"), share=0.4, carried=6, crossed=3),
        _kind("substructure", _("Substructure"), share=0.3, carried=4.5, crossed=3),
        _kind("culvert", _("Culvert"), share=1, carried=4.5, crossed=0),
    ],
    optional_kinds=[CLASSED],
    families={
        CULVERT: 1.25,
        FRAME: 1.25,
        ARCH: 1,
        **dict.fromkeys([TRUSS, CABLE, MOVABLE, CONCRETE, PRESTRESSED, STEEL, TIMBER, OTHER], 1.5),
    },
)
