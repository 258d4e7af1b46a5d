"""Proposing what each column means, by ranking its header's meanings against its values."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from inventory.importers import evidence
from inventory.importers.catalogue import NOT_GRADED
from inventory.importers.checks import squashed
from inventory.importers.geojson import DEGREES
from inventory.importers.header_words import ideas_of, part_named
from inventory.importers.headers import BY_ITEM, BY_WORDS, Headers, names_its_subject
from inventory.importers.layout import Layout
from inventory.importers.targets import BOTH_COORDINATES, DATE, GRADE, NUMBER, is_grade
from inventory.importers.words import is_nothing
from inventory.presets import iqoa

INDEX = re.compile(r"[1-4]([.,]0+)?")
FEWEST_INDICES = 3
"""A column called A or B is a component index only among others of its kind."""
ORDER = {NUMBER: 0, "structure.name": 1}
"""The number is needed most, and a name more than a family."""
POSITIONS = ("structure.longitude", "structure.latitude", "position.x", "position.y")
TELL_ROWS_APART = {
    DATE,
    "structure.region",
    "component.kind",
    "component.label",
    "work.date",
    *("hazard.hazard", "element.element", "element.parent"),
}
MAIN_RATINGS = {"deck", "superstructure", "substructure"}
FEW_REPEATS = 0.2


class Claim(NamedTuple):
    """A column's claim to a target. The lowest wins."""

    order: int
    is_unlikely: bool
    is_vague: bool
    has_repeats: bool
    doubt: int
    position: int
    target: str


class Proposal(NamedTuple):
    columns: dict[str, str]
    """The target of each column, or "" for one that is not read."""
    ties: list[tuple[str, str]]
    """Each pair is a column that was chosen, and another with as good a claim."""
    guessed: set[str]
    """The columns whose header is not spelt as the product knows it."""


def propose(
    layout: Layout, headers: Headers, settled: Mapping[str, str], scale: str | None
) -> Proposal:
    """Return what each column means. `settled` ones are kept as given."""
    names = layout.names
    axes = POSITIONS[:2] if layout.geometry == DEGREES else POSITIONS[2:]
    placed = dict(zip(layout.geometry, axes, strict=False))
    columns = {name: settled.get(name, placed.get(name, "")) for name in names}
    claims = sorted(_claims(layout, headers, {*settled, *placed}))
    letters = {
        claim.target for claim in claims if _is_short_code(names[claim.position], claim.target)
    }
    won: dict[str, Claim] = {}
    ties = []
    for claim in claims:
        name, samples = names[claim.position], layout.samples(claim.position)
        is_stray = (
            claim.target in letters
            and len(letters) < FEWEST_INDICES
            and not _holds_indices(name, samples)
        )
        if columns[name] or is_stray or (placed and claim.target in (*POSITIONS, BOTH_COORDINATES)):
            continue
        if claim.target not in columns.values():
            columns[name], won[claim.target] = claim.target, claim
        elif _ties(claim, winner := won.get(claim.target), layout) and winner:
            ties.append((names[winner.position], name))
    columns |= _iqoa_parts(layout, columns, settled, scale)
    columns = _adjusted(columns, settled, layout)
    return Proposal(
        columns,
        [(first, second) for first, second in ties if columns[first] and not columns[second]],
        {names[claim.position] for claim in won.values() if claim.doubt >= BY_ITEM},
    )


def _claims(layout: Layout, headers: Headers, decided: set[str]) -> list[Claim]:
    meanings = [headers.meanings(name) for name in layout.names]
    context = [place for place, found in enumerate(meanings) if TELL_ROWS_APART & found.keys()]
    has_slices = any("core.content" in found for found in meanings)
    claims = []
    for position, name in enumerate(layout.names):
        samples = layout.samples(position)
        for target, doubt in meanings[position].items() if name not in decided else ():
            is_guess = doubt >= (BY_WORDS if is_grade(target) else BY_ITEM)
            is_vague = not names_its_subject(name, target)
            if (
                not evidence.holds_words_of(target, samples)
                or (is_guess and not evidence.suits(target, name, samples, headers.catalogue))
                or (target == DATE and is_vague and evidence.holds_old_years(samples))
            ):
                continue
            repeats = (
                _repeats(layout, position, context) if target == NUMBER and not has_slices else 0
            )
            is_unlikely = not samples or "counter" in ideas_of(name) or repeats > 0.5
            is_unlikely |= _counts_rows(samples) and (is_vague or target != NUMBER)
            claims.append(
                Claim(
                    ORDER.get(target, 2),
                    is_unlikely,
                    is_vague,
                    repeats > FEW_REPEATS,
                    doubt,
                    position,
                    target,
                )
            )
    return claims


def _repeats(layout: Layout, position: int, context: list[int]) -> float:
    """Return the share of rows that this column, with their date and part, does not tell apart."""
    rows = [row for _number, row in layout.sample_rows]
    keys = {
        tuple(row[place].strip() for place in (position, *context) if place < len(row))
        for row in rows
        if position < len(row) and row[position].strip()
    }
    return 1 - len(keys) / max(len(rows), 1)


def _ties(claim: Claim, winner: Claim | None, layout: Layout) -> bool:
    """Say whether a guess at a number, a date or a grade is as good as the one that was taken."""
    return (
        winner is not None
        and (claim.target in (NUMBER, DATE) or is_grade(claim.target))
        and claim.doubt >= BY_WORDS
        and claim[:-2] == winner[:-2]
        and layout.samples(claim.position) != layout.samples(winner.position)
    )


def _counts_rows(samples: list[str]) -> bool:
    """Say whether a column runs 1, 2, 3, which makes it a poor guess for anything."""
    return len(samples) > 1 and samples == [str(number + 1) for number in range(len(samples))]


def _is_short_code(name: str, target: str) -> bool:
    return target.startswith("grade:") and len(name.strip()) <= 2


def _holds_indices(name: str, samples: list[str]) -> bool:
    """Say whether two letters, such as PP or JC, head cells that are mostly indices."""
    graded = [
        sample for sample in samples if sample.upper() not in NOT_GRADED and not is_nothing(sample)
    ]
    return len(name.strip()) == 2 and 2 * len(list(filter(INDEX.fullmatch, graded))) > len(graded)


def _iqoa_parts(
    layout: Layout, columns: Mapping[str, str], settled: Mapping[str, str], scale: str | None
) -> dict[str, str]:
    """Return the targets of the columns that grade parts on IQOA.

    "Piles" may head an index from 1 to 4 too. It is IQOA if its values say so, or beside a deck or
    equipment that is, since those have no index.
    """
    parts = {
        name: (part, samples)
        for position, name in enumerate(layout.names)
        if name not in settled
        and (part := part_named(name))
        and evidence.fits_iqoa(samples := layout.samples(position))
    }
    is_shown = any(evidence.shows_iqoa(samples) for _part, samples in parts.values())
    is_named = scale == iqoa.SCALE.code or any(
        "iqoa" in ideas_of(name) and is_grade(target) for name, target in columns.items()
    )
    named = {part for part, _samples in parts.values()}
    if not (is_shown or "equipment" in named or (is_named and "deck" in named)):
        return {}
    targets = {
        f"grade:{iqoa.PARTS[part].code}": name for name, (part, _) in reversed(parts.items())
    }
    return {name: target for target, name in targets.items() if target not in columns.values()}


def _adjusted(
    columns: dict[str, str], settled: Mapping[str, str], layout: Layout
) -> dict[str, str]:
    """Return the targets, corrected where a header's meaning depends on the other columns."""
    targets = set(columns.values())
    has_years = any(target.startswith("year:") for target in targets)
    has_grades = has_years or any(target.startswith("grade") for target in targets)
    swaps: dict[str, str] = {}
    if has_years:
        # A "current" grade beside one column a year repeats the last of them.
        named = "".join(squashed(name) for name, target in columns.items() if target == GRADE)
        if DATE not in targets or not named or re.search("current|actuel", named):
            swaps |= {GRADE: "", DATE: ""}
    elif (
        not has_grades
        and "work.date" not in targets
        and {"work.cost", "work.description"} & targets
    ):
        swaps[DATE] = "work.date"
    if GRADE in targets and has_main_ratings(columns):
        # The class follows from the ratings.
        position = list(columns.values()).index(GRADE)
        if evidence.holds_classes(layout.samples(position)):
            swaps[GRADE] = ""
    if not has_grades and (DATE not in targets or DATE in swaps):
        on_structures = not any(
            target.startswith(("component.", "work.", "core.")) for target in targets
        )
        is_free = on_structures and "structure.notes" not in targets
        swaps["inspection.notes"] = "structure.notes" if is_free else ""
    if not {"structure.latitude", "structure.length_m"} & targets and "long" in map(
        squashed, columns
    ):
        swaps["structure.longitude"] = "structure.length_m"
    swaps |= _of_surveys(targets, has_grades)
    if "core.content" not in targets:
        swaps |= {target: "" for target in targets if target.startswith("core.")}
    elif "core.date" not in targets and not has_grades:
        swaps[DATE] = "core.date"
    if {"structure.latitude", "structure.longitude"} <= targets:
        swaps |= {"position.x": "", "position.y": "", BOTH_COORDINATES: ""}
    elif BOTH_COORDINATES in targets:
        swaps |= {"position.x": "", "position.y": ""}
    if "work.date" not in targets and swaps.get(DATE) != "work.date":
        swaps |= {target: "" for target in targets if target.startswith("work.")}
    return {
        name: target if name in settled else swaps.get(target, target)
        for name, target in columns.items()
    }


def _of_surveys(targets: set[str], has_grades: bool) -> dict[str, str]:
    """Return the changes of target that a table of hazards or of elements, or of neither, needs."""
    swaps: dict[str, str] = {}
    if "element.state_1" in targets:
        named = {"component.kind": "element.element", "component.quantity": "element.total"}
        swaps |= {old: "" if new in targets else new for old, new in named.items()}
        if not has_grades:  # These would add an inspection with no grade.
            swaps |= dict.fromkeys(
                ["inspection.notes", "inspection.inspector", "inspection.type"], ""
            )
    else:
        swaps |= {target: "" for target in targets if target.startswith("element.")}
    if "hazard.hazard" not in targets:
        swaps |= {target: "" for target in targets if target.startswith("hazard.")}
    elif not has_grades and "hazard.notes" not in targets:
        swaps["inspection.notes"] = "hazard.notes"
    return swaps


def has_main_ratings(columns: Mapping[str, str]) -> bool:
    """Say whether the deck, the superstructure and the substructure are all read."""
    return {target.removeprefix("grade:") for target in columns.values()} >= MAIN_RATINGS
