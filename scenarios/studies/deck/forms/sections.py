"""A deck study's form is laid out in these sections."""

from django.utils.translation import gettext_lazy as _

from scenarios.questions.forms import Section

TRAFFIC = ["car_cost", "truck_cost", "truck_pct"]
OVERLAY = [
    *("construction_cost", "first_cost", "renewal_cost", "renewal_years"),
    *("early_pace", "early_years", "late_pace"),
]
PAPER_ONLY = ["budget", "decks"]
INVENTORY_ONLY = [
    *("kind", "centre", "road", "family", "structures", "yearly_budget", "first_year", "years"),
    *("uses_traffic", *TRAFFIC, "uses_fit", "futures", "seed"),
]
SHOWN_WHEN = dict.fromkeys(TRAFFIC, ("uses_traffic", [True]))


def sections_with(grades_field: str) -> list[Section]:
    return [
        Section(_("Question"), ["name", "source", "discount_pct"]),
        Section(_("Decks"), ["kind", "centre", "road", "family", "structures", "decks"]),
        Section(_("Budget"), ["budget", "yearly_budget", "first_year", "years"]),
        Section(_("Benefit to users"), ["benefit", "uses_traffic", *TRAFFIC]),
        Section(
            _("Costs"),
            ["price_factor", "rebuild_cost", "ratings", grades_field],
            _("The defaults are New York City's, in dollars of about 1990 (Llanos 1991)."),
        ),
        Section(
            _("Ageing"),
            ["uses_fit", "pace", "closing_years", "futures", "seed"],
            _("The paper's pace rests on 62 ratings of eight bridges."),
            is_folded=True,
        ),
        Section(
            _("Overlay"),
            OVERLAY,
            _("A wearing course laid on a new deck. Paces are in New York points a year."),
            is_folded=True,
        ),
    ]
