"""How a ship collision study's form is laid out."""

from django.utils.translation import gettext_lazy as _

from scenarios.questions.forms import Section
from scenarios.studies.ship.choices import Alignment, Closure

CLOSURE_FIELDS = {
    Closure.INVESTMENT.value: ["investment", "return_pct", "upkeep_pct"],
    Closure.DETOUR.value: ["traffic", "truck_pct", "detour_km", "car_cost", "truck_cost"],
    Closure.TYPED.value: ["closure_cost"],
}
SHOWN_WHEN = {
    **{name: ("closure", [code]) for code, names in CLOSURE_FIELDS.items() for name in names},
    "turn_degrees": ("alignment", [Alignment.TRANSITION.value, Alignment.BEND.value]),
}
BRIDGE = Section(_("Bridge"), ["name", "importance", "years", "discount_pct"])
OTHERS = (
    Section(_("Crossing"), ["vessels", "piers"]),
    Section(_("Protection"), ["barriers", "every_strike"]),
    Section(
        _("More options, for Method II"),
        ["dolphins", "strengthenings", "speed_limits", "escorts"],
        _(
            "A set holds at most one island, fender or dolphin and one strengthening a pier, one "
            "speed limit and one escort."
        ),
        is_folded=True,
    ),
    Section(
        _("Waterway, for Method II"),
        [
            *("edge_m", "drift_m_s", "alignment", "turn_degrees"),
            *("current_knots", "cross_current_knots", "density", "growth_pct"),
        ],
    ),
    Section(_("Waterway, for the 1983 method"), ["out_of_control", "mean_length_m"]),
    Section(
        _("Cost of a collapse"),
        [
            "closure",
            *(name for names in CLOSURE_FIELDS.values() for name in names),
            *("port_cost", "casualty_cost"),
        ],
    ),
    Section(_("Uncertainty"), ["ranges", "draws", "seed"]),
)
