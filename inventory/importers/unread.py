"""Some columns would be left unread, although they look like grades or like their date."""

from collections.abc import Container, Iterator

from django.utils.translation import gettext as _

from inventory.importers import evidence
from inventory.importers.header_words import PARTS, ideas_of
from inventory.importers.headers import Headers
from inventory.importers.layout import Layout
from inventory.importers.mapping import Mapping
from inventory.importers.proposal import MAIN_RATINGS, Proposal, has_main_ratings
from inventory.importers.targets import GRADE, is_grade

PART_IDEAS = {*PARTS, *MAIN_RATINGS, "culvert"}
NOT_GRADES = {
    *("other", "former", "date", "year", "number", "type", "length", "width", "area", "road"),
    *("traffic", "name"),
}


def _unread(layout: Layout, mapping: Mapping) -> Iterator[tuple[str, list[str]]]:
    for position, name in enumerate(layout.names):
        if not mapping.columns[name] and evidence.stated(samples := layout.samples(position)):
            yield name, samples


def like_grades(layout: Layout, mapping: Mapping) -> list[str]:
    """Return the unread columns whose header and values, or whose values alone, suggest grades."""
    found = []
    for name, samples in _unread(layout, mapping):
        ideas = set(ideas_of(name))
        is_named = (ideas & {"grade", "iqoa"} and evidence.could_be_grades(samples)) or (
            ideas & PART_IDEAS and evidence.holds_ratings(samples)
        )
        is_plain = evidence.shows_iqoa(samples) or evidence.holds_labelled_ratings(samples)
        if (is_named or is_plain) and not ideas & NOT_GRADES:
            found.append(name)
    return found


def like_dates(layout: Layout, mapping: Mapping) -> list[str]:
    return [
        name
        for name, samples in _unread(layout, mapping)
        if (evidence.holds_dates(samples) and {"date", "year", "inspection"} & {*ideas_of(name)})
        or evidence.holds_dates([text for text in samples if not text.isdigit()])
    ]


def column_question(
    layout: Layout, mapping: Mapping, proposal: Proposal, settled: Container[str], headers: Headers
) -> str:
    """Return what must be asked of the columns that the user has not decided on, if anything."""
    for first, second in proposal.ties:
        question = _(
            "The columns “%(first)s” and “%(second)s” could mean the same. Check which one is read."
        )
        return question % {"first": first, "second": second}
    for name, target in mapping.columns.items():
        is_second = " #" in name and GRADE in headers.meanings(name.rpartition(" #")[0])
        if is_second and not target and name not in settled:
            question = _(
                "“%s” is a second column of grades. Read each as the grade in its year, or "
                "leave one unread."
            )
            return question % name
    if _gives_the_grade(mapping):
        return ""
    if open_names := [name for name in like_grades(layout, mapping) if name not in settled]:
        question = _(
            "These columns look like grades: %s. Say what each grades, or leave it unread."
        )
        return question % ", ".join(_("“%s”") % name for name in open_names)
    return ""


def _gives_the_grade(mapping: Mapping) -> bool:
    whole = (target for target in mapping.columns.values() if is_grade(target))
    return has_main_ratings(mapping.columns) or any(
        not target.startswith("grade:") or target.startswith("grade:overall") for target in whole
    )
