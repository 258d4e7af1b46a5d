"""What an engineer should look at in a campaign: stored all the same, since it may be true."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bridgeapp.ui.formats import iso_in_words, labelled, number, percent
from inventory.dossiers.keys import STRUCTURE, InspectionKey, RatingKey, WorkKey
from inventory.dossiers.parts import Dossier, Parts
from inventory.dossiers.works import inspection_in_doubt
from inventory.importers.merging import Merged
from inventory.importers.positions import KM_A_DEGREE
from inventory.importers.renumbering import likely_renumberings
from inventory.presets.specs import KindSpec

TOPICS = {
    "mass": gettext_lazy("Mass re-rating"),
    "rerating": gettext_lazy("Likely re-rating"),
    "renumbered": gettext_lazy("Likely renumbering"),
    "former": gettext_lazy("Found by a former number"),
    "rival": gettext_lazy("Former number still in use"),
    "future": gettext_lazy("Date in the future"),
    "undated": gettext_lazy("Works that need their day"),
    "early": gettext_lazy("Very early inspection"),
    "alike": gettext_lazy("Number like another's"),
    "far": gettext_lazy("Far from the network"),
    "drop": gettext_lazy("Drop of several grades"),
    "improvement": gettext_lazy("Improvement with no works"),
}
LARGE_DROP = 2
EARLIEST_LIKELY_YEAR = "1980"
MASS_SHARE, MASS_COUNT = 0.5, 10
RERATING_SHARE = 0.2
FAR_KM, FAR_TIMES_USUAL = 50, 10

Finding = dict[str, str]
Touched = Sequence[tuple[Dossier, Parts]]
"""Each dossier that a campaign changed, with its parts before."""


def find_warnings(
    merged: Merged, everything: Sequence[Dossier], kinds: Mapping[str, KindSpec]
) -> list[Finding]:
    touched = list(merged.touched.values())
    found = [
        *_far_positions(touched, everything),
        *_alike_numbers(touched, everything),
        *_former_numbers(merged),
        *_renumberings(touched, everything),
    ]
    followed: dict[str, set[int]] = defaultdict(set)
    improved: dict[str, set[int]] = defaultdict(set)
    ranks = {
        code: {grade.code: rank for rank, grade in enumerate(kind.scale.grades)}
        for code, kind in kinds.items()
    }
    compared = moved = replaced = 0
    today = timezone.localdate().isoformat()
    for dossier, before in touched:
        found += _odd_dates(dossier, before, today)
        found += _undated_works(dossier, before)
        replaced += sum(
            isinstance(key, RatingKey) and before.get(key, new) != new
            for key, new in dossier.parts.items()
        )
        for kind, label, (start, old), (end, new) in _new_steps(dossier, before, kinds):
            fall = ranks[kind][new] - ranks[kind][old]
            compared, moved = compared + 1, moved + (fall != 0)
            if fall >= LARGE_DROP or (fall < 0 and not _has_works(dossier, start, end)):
                step = f"{old} ({iso_in_words(start)}) → {new} ({iso_in_words(end)})"
                text = labelled(f"{_(kinds[kind].name)} {label}".strip(), step)
                found.append(_warning("drop" if fall > 0 else "improvement", dossier, text))
                improved[end[:4]] |= {id(dossier)} if fall < 0 else set()
            followed[end[:4]].add(id(dossier))
    found += _reratings(improved, followed)
    if moved >= MASS_COUNT and moved > MASS_SHARE * compared:
        text = _("%s of the grades differ from the inspection before. Is the scale the same?")
        found.append({"topic": "mass", "number": "", "text": text % percent(moved / compared)})
    if replaced >= MASS_COUNT:
        text = _("%s grades that were already stored for these dates are replaced.")
        found.append({"topic": "mass", "number": "", "text": text % number(replaced)})
    return sorted(found, key=lambda warning: list(TOPICS).index(warning["topic"]))


def _warning(topic: str, dossier: Dossier, text: str) -> Finding:
    return {"topic": topic, "number": dossier.structure["number"], "text": text}


def _reratings(
    improved: Mapping[str, set[int]], followed: Mapping[str, set[int]]
) -> Iterator[Finding]:
    """Warn of each year in which too many of the structures seen again improved with no works."""
    for year, structures in sorted(improved.items()):
        if len(structures) >= max(MASS_COUNT, RERATING_SHARE * len(followed[year])):
            text = _(
                "%(improved)s of %(seen)s improved in %(year)s with no works. The way of rating "
                "may have changed."
            )
            counts = {"improved": number(len(structures)), "seen": number(len(followed[year]))}
            yield {"topic": "rerating", "number": "", "text": text % (counts | {"year": year})}


def _former_numbers(merged: Merged) -> Iterator[Finding]:
    for key, former in merged.by_former_number.items():
        text = _(
            "The file calls it %s. If that is now another structure, remove this former number."
        )
        yield _warning("former", merged.touched[key][0], text % former)
    for key, rival in merged.rivals.items():
        text = _("%s is stored as another structure. If they are the same one, merge them.")
        yield _warning("rival", merged.touched[key][0], text % rival)


def _renumberings(touched: Touched, everything: Sequence[Dossier]) -> Iterator[Finding]:
    added = {id(dossier.structure) for dossier, before in touched if not before}
    for old, new in likely_renumberings(dossier.structure for dossier in everything):
        if added & {id(old), id(new)}:
            text = _(
                "It has the place, the road and the year built of %s, which has left the files."
            )
            yield {"topic": "renumbered", "number": new["number"], "text": text % old["number"]}


def _new_steps(
    dossier: Dossier, before: Parts, kinds: Mapping[str, KindSpec]
) -> Iterator[tuple[str, str, tuple[str, str], tuple[str, str]]]:
    """Yield each two successive grades of a component, if either is from this campaign."""
    histories = defaultdict(list)
    for key in dossier.keys_of(RatingKey):
        if key.kind in kinds:
            histories[key.kind, key.label].append(key)
    for (kind, label), keys in histories.items():
        for pair in pairwise(keys):
            if any(before.get(key) != dossier.parts[key] for key in pair):
                first, second = ((key.day, dossier.parts[key]["grade"]) for key in pair)
                yield kind, label, first, second


def _has_works(dossier: Dossier, start: str, end: str) -> bool:
    dates = (dossier.parts[key].get("noticed_on", key.when) for key in dossier.keys_of(WorkKey))
    return any(start[: len(when)] <= when <= end for when in dates)


def _odd_dates(dossier: Dossier, before: Parts, today: str) -> Iterator[Finding]:
    for key, values in dossier.parts.items():
        if isinstance(key, InspectionKey | WorkKey) and key not in before:
            when = key.when if isinstance(key, WorkKey) else key.day
            when = when[:4] if values.get("year_only") else when
            if when > today:
                yield _warning("future", dossier, iso_in_words(when))
            elif isinstance(key, InspectionKey) and when < EARLIEST_LIKELY_YEAR:
                text = _("%s: is this the year built?") % iso_in_words(when)
                yield _warning("early", dossier, text)


def _undated_works(dossier: Dossier, before: Parts) -> Iterator[Finding]:
    """Ask for the day of works that this campaign puts in the same year as an inspection."""
    for key in dossier.keys_of(WorkKey):
        day = inspection_in_doubt(dossier, key)
        if day and not (key in before and InspectionKey.of(day) in before):
            text = _(
                "Did the works of %(year)s come before or after the inspection of %(day)s? Give "
                "their day, in the file or on the structure's page. Until then they count after "
                "it, unless it shows them."
            )
            yield _warning("undated", dossier, text % {"year": key.year, "day": iso_in_words(day)})


def _alike_numbers(touched: Touched, everything: Sequence[Dossier]) -> Iterator[Finding]:
    """Warn of new numbers that differ from another's only by their punctuation.

    PS 12 and PS-12 are stored apart, as 1-23 and 12-3 must be, but are often one structure.
    """

    def bare(dossier: Dossier) -> tuple[str, ...]:
        words = re.findall(r"\d+|[^\W\d_]+", dossier.structure["number"].casefold())
        return dossier.structure.get("region", ""), *words

    firsts: dict[tuple[str, ...], Dossier] = {}
    for dossier in everything:
        firsts.setdefault(bare(dossier), dossier)
    for dossier, before in touched:
        if not before and (first := firsts[bare(dossier)]) is not dossier:
            yield _warning("alike", dossier, first.structure["number"])


def _position(parts: Parts) -> tuple[float, float] | None:
    structure = parts.get(STRUCTURE, {})
    return (structure["latitude"], structure["longitude"]) if "latitude" in structure else None


def _far_positions(touched: Touched, everything: Sequence[Dossier]) -> Iterator[Finding]:
    """Warn of positions far from the median one, which a few wrong ones cannot drag."""
    known = [_position(dossier.stored) for dossier in everything]
    positions = np.array(
        list(filter(None, known))
        or list(filter(None, (_position(other.parts) for other in everything)))
    )
    if len(positions) < 3:
        return
    middle = np.median(positions, axis=0)
    km_a_degree = KM_A_DEGREE * np.array([1, np.cos(np.radians(middle[0]))])
    distances = np.hypot(*((positions - middle) * km_a_degree).T)
    limit = max(FAR_KM, FAR_TIMES_USUAL * np.median(distances))
    for dossier, before in touched:
        if (position := _position(dossier.parts)) and position != _position(before):
            km = float(np.hypot(*((position - middle) * km_a_degree)))
            if km > limit:
                yield _warning("far", dossier, _("%s km from its middle") % number(km))
