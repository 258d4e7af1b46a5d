"""The filter of the list of structures."""

import re
from typing import Any

from django.db.models import OuterRef, Q, QuerySet, Subquery, TextField, Value
from django.db.models.functions import Coalesce, Concat
from django.db.models.lookups import Exact
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _
from django_filters import (
    CharFilter,
    ChoiceFilter,
    FilterSet,
    MultipleChoiceFilter,
)

from bridgeapp.caching import once
from bridgeapp.networks.models import Network
from inventory.importers.checks import folded
from inventory.models import Grade, Inspection, Structure
from inventory.perimeters.forms import CriterionWidget
from inventory.perimeters.selection import Criterion, criteria, having


def _before(field: str) -> Subquery:
    """Return a field of the graded inspection before a structure's latest."""
    earlier = Inspection.objects.filter(
        structure=OuterRef("pk"),
        inspected_on__lt=OuterRef("latest_inspection__inspected_on"),
        grade__isnull=False,
    )
    return Subquery(earlier.order_by("-inspected_on").values(field)[:1])


NEWLY_ALARMING = Q(
    Exact(Coalesce(_before("grade__is_urgent"), False), False),
    latest_inspection__grade__is_urgent=True,
) | Q(Exact(Coalesce(_before("safety_flag"), False), False), latest_inspection__safety_flag=True)
STATUSES = {
    "": (_("In service"), Q(is_retired=False)),
    "unlocated": (_("Unlocated"), Q(is_retired=False, latitude=None)),
    "ungraded": (_("Not graded"), Q(is_retired=False, latest_inspection__grade=None)),
    "flagged": (_("Flagged S"), Q(is_retired=False, latest_inspection__safety_flag=True)),
    "alarming": (_("Newly urgent or flagged S"), Q(is_retired=False) & NEWLY_ALARMING),
    "worsened": (
        _("Worse than at the visit before"),
        Q(is_retired=False, latest_inspection__grade__rank__gt=_before("grade__rank")),
    ),
    "retired": (_("Retired"), Q(is_retired=True)),
    "all": (_("All"), Q()),
}


def has_safety_flag(network: Network) -> bool:
    """Say whether the flag S means anything here: IQOA has it, and an owner's files may."""
    if network.scales.filter(code="iqoa").exists():
        return True
    flagged = Inspection.objects.filter(structure__network=network, safety_flag=True)
    return once(f"flagged-{network.state}", flagged.exists)


def status_labels(network: Network) -> dict[str, Any]:
    labels = {code: label for code, (label, _rows) in STATUSES.items() if code}
    if not has_safety_flag(network):
        del labels["flagged"]
        labels["alarming"] = _("Newly urgent")
    return labels


SEARCHED = ("number", "former_numbers", "name", "carries", "crosses", "road")
LATIN = [letter for letter in map(chr, range(0x41, 0x250)) if letter.isalpha()]


def _any_spelling(word: str) -> str:
    """Return a pattern that ignores case and accents, which SQLite's own search cannot do."""
    pattern = ""
    for letter in folded(word[:100]):
        forms = {
            letter,
            letter.upper()[0],
            *(variant for variant in LATIN if folded(variant) == letter),
        }
        pattern += f"[{re.escape(''.join(sorted(forms)))}][\u0300-\u036f]*"
    return pattern


class StructureFilter(FilterSet):
    filters: dict[str, Any]

    q = CharFilter(label=_("Search"), method="search")
    status = ChoiceFilter(
        label=_("Status"),
        choices=[(code, label) for code, (label, _rows) in STATUSES.items() if code],
        empty_label=STATUSES[""][0],
        method=lambda rows, _name, _value: rows,
    )

    def __init__(self, data: QueryDict, network: Network) -> None:
        super().__init__(data, network.structures.order_by("number"))
        chosen_among = {
            criterion.key: MultipleChoiceFilter(
                criterion.key,
                label=criterion.label,
                choices=list(criterion.choices.items()),
                widget=CriterionWidget(criterion),
                method=lambda rows, key, values: rows.filter(having(key, values)),
            )
            for criterion in criteria(network)
            if criterion.is_used or criterion.key in data
        }
        grades = Grade.objects.filter(scale__network=network, scale__grades_structures=True)
        labels = {str(grade.pk): grade.label for grade in grades}
        chosen_among["grade"] = MultipleChoiceFilter(
            "latest_inspection__grade",
            label=_("Grade"),
            choices=list(labels.items()),
            widget=CriterionWidget(Criterion("grade", str(_("Grade")), labels, is_used=True)),
            distinct=False,
        )
        self.filters = {"q": self.filters["q"], **chosen_among, **self.filters}
        # Every status stays valid in an address, though only those of the network are offered.
        offered = [("", STATUSES[""][0]), *status_labels(network).items()]
        self.form.fields["status"].widget.choices = offered

    def filter_queryset(self, queryset: QuerySet[Structure]) -> Any:
        status = STATUSES[self.form.cleaned_data.get("status", "")][1]
        return super().filter_queryset(queryset.filter(status))

    def search(self, rows: QuerySet[Structure], name: str, text: str) -> QuerySet[Structure]:
        spaced = [part for field in SEARCHED for part in (field, Value(" "))]
        rows = rows.alias(words=Concat(*spaced, output_field=TextField()))
        for word in text.split()[:10]:
            rows = rows.filter(Q(words__regex=_any_spelling(word)))
        return rows
