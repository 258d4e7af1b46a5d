"""These sections lay out the form of a ship collision study."""

from django.utils.translation import gettext_lazy as _

from scenarios.questions.forms import Section
from scenarios.studies.ship.schema.inputs import DetourTerms, InvestmentTerms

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
            *InvestmentTerms.model_fields,
            *DetourTerms.model_fields,
            *("closure_cost", "port_cost", "casualty_cost"),
        ],
    ),
    Section(_("Uncertainty"), ["ranges", "draws", "seed"]),
)
