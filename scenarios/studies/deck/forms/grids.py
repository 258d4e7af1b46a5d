"""A deck study's form has these editable tables."""

from collections.abc import Sequence

from django import forms
from django.utils.translation import gettext as _

from bridgeapp.ui.forms import NumberField
from bridgeapp.ui.rows import RowsField
from scenarios.studies.deck.schema.choices import NO_REPAIR, RATINGS
from scenarios.studies.deck.schema.inputs import blank_grades, paper_ratings
from scenarios.studies.deck.services.classes import ConditionClass

LEAST_UNIT_COST, MOST_UNIT_COST = 0.01, 10**7
MOST_TYPED = 200
SAMPLE_AREA_M2 = 1000


def _terms_columns(required: bool) -> dict[str, forms.Field]:
    return {
        "share_pct": NumberField(0, 100, label=_("Benefit kept (%)"), required=required),
        "upkeep": NumberField(
            0, MOST_UNIT_COST, label=_("Upkeep (¤/m² a year)"), required=required
        ),
        "cost": NumberField(
            LEAST_UNIT_COST, MOST_UNIT_COST, label=_("Repair (¤/m²)"), required=False
        ),
    }


def _rating() -> NumberField:
    return NumberField(1, 7, whole=True, label=_("New York rating"))


def ratings_grid() -> RowsField:
    return RowsField(
        _terms_columns(required=True),
        row_labels=[str(rating) for rating in RATINGS],
        closed=[(0, "cost")],
        label=_("Terms by New York rating"),
        help_text=_(
            "7 is new. Upkeep is extra inspection and make-safe work. A repair gains one point, "
            "once in a deck's life; leave its cost empty where there is none."
        ),
        initial=[row.model_dump() for row in paper_ratings()],
    )


def grades_grid(classes: Sequence[ConditionClass]) -> RowsField:
    labels = [condition_class.label for condition_class in classes]
    results = [
        ("", _("As its rating")),
        *((str(place), label) for place, label in enumerate(labels[:-1])),
        (NO_REPAIR, _("No repair")),
    ]
    result = forms.ChoiceField(label=_("The repair leads to"), choices=results, required=False)
    rows = blank_grades([condition_class.rating for condition_class in classes])
    return RowsField(
        {"rating": _rating(), **_terms_columns(required=False), "result": result},
        row_labels=labels,
        closed=[(0, "cost"), (0, "result")],
        label=_("Terms by your own grades"),
        help_text=_(
            "An empty cell takes the value of the grade's New York rating. These equivalents are "
            "a proposal, not an official conversion. What you type here is in today's prices."
        ),
        initial=[row.model_dump() for row in rows],
    )


def typed_decks_grid() -> RowsField:
    columns = {
        "name": forms.CharField(label=_("Deck"), max_length=50),
        "rating": _rating(),
        "area_m2": NumberField(1, 10**7, label=_("Area (m²)")),
    }
    return RowsField(
        columns,
        most=MOST_TYPED,
        label=_("Decks"),
        help_text=_("The paper lists no decks: these four are made up, one for each repair."),
        initial=[
            {"name": name, "rating": rating, "area_m2": SAMPLE_AREA_M2}
            for name, rating in zip("ABCD", (5, 4, 3, 2), strict=True)
        ],
    )


def structures_grid() -> RowsField:
    return RowsField(
        {"number": forms.CharField(label=_("Structure's number"), max_length=50)},
        most=MOST_TYPED,
        label=_("Only these structures"),
        help_text=_("With no row, all that have a graded deck."),
        initial=[],
    )
