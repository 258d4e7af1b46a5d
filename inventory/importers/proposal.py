"""Proposing what each column means, from its header."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from django.conf import settings
from django.utils.translation import gettext

from inventory.importers.catalogue import NOT_GRADED, OVERALL, Catalogue
from inventory.importers.checks import squashed
from inventory.importers.languages import in_every_language
from inventory.importers.targets import DATE, GRADE, NUMBER, TARGETS
from inventory.importers.words import INSPECTION_TYPES, STRUCTURE_TYPES, is_nothing

DECORATIONS = re.compile(r"^\s*(?:CAT)?\d+[A-E]? - |,[CNDLF](?:,\d+)*$|\(.*?\)|\[.*?\]|\*$")
"""InfoBridge's item numbers, dBase's field types, and units in brackets."""
BARE_UNIT = re.compile(
    r"(?<=[\w\s])[\s_](?:en |in )?(?:m|m2|m²|mm|cm|km|ft|eur|usd|k?€|\$|ht)$", re.I
)
GRADE_WORDS = r"note|indice|index|grade|rating|cotation|classe|iqoa|bci|condition"
YEAR = re.compile(rf"(?:{GRADE_WORDS})*((?:19|20)\d\d)(?:0|{GRADE_WORDS})*")
INDEX = re.compile(r"[1-4]([.,]0+)?")
DBASE_NAME_LENGTH = 10
OWN_FIELD_DOUBT = -1
"""A field of the owner's wins over any other meaning of its name."""
FEWEST_INDICES = 3
"""A column called A or B is a component index only among others of its kind."""

WORDS_BY_TARGET = {"structure.type": STRUCTURE_TYPES, "inspection.type": INSPECTION_TYPES}


class Headers:
    """Recognises headers. The earlier a spelling stands in its target's list, the surer it is."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._known: dict[str, dict[str, int]] = defaultdict(dict)
        for target, spec in TARGETS.items():
            spellings = [*in_every_language(spec.label), target, *spec.headers.split(",")]
            for doubt, spelling in enumerate(filter(None, spellings)):
                self._known[_bare(spelling)].setdefault(target, doubt)
        for target, field in catalogue.own_targets.items():
            for spelling in filter(None, map(_bare, (field.name, field.header))):
                self._known[spelling][target] = OWN_FIELD_DOUBT

    def is_free(self, name: str) -> bool:
        """Say whether a header means nothing, or only what an export would head otherwise."""
        doubts = self.meanings(name).values()
        return bool(_bare(name)) and all(doubt >= len(settings.LANGUAGES) for doubt in doubts)

    def meanings(self, header: str) -> dict[str, int]:
        """Return each target that the header may mean, with its doubt."""
        header = unicodedata.normalize("NFKC", header[:200])
        bare = _bare(header)
        if year := YEAR.fullmatch(bare):
            return {f"year:{year[1]}": 0}
        if code := self._graded_kind(header, bare):
            return {f"grade:{code}": 0}
        if bare in self._known:
            return self._known[bare]
        found = {GRADE: 0} if bare == squashed(gettext(self._catalogue.kinds[OVERALL].name)) else {}
        if len(DECORATIONS.sub("", header)) == DBASE_NAME_LENGTH and header.isupper():
            for spelling in (known for known in self._known if known.startswith(bare) and bare):
                found |= {target: 1 + doubt for target, doubt in self._known[spelling].items()}
        return found

    def _graded_kind(self, header: str, bare: str) -> str | None:
        catalogue = self._catalogue
        scale = scale_in_header(header, catalogue)
        if bare in self._known:
            return None
        kind = catalogue.kind_named(bare) or catalogue.kind_named(re.sub(GRADE_WORDS, "", bare))
        if kind and scale:
            return catalogue.kind_on(kind, catalogue.scales[scale]).code
        return kind.code if kind and kind.code != OVERALL else None


def scale_in_header(header: str, catalogue: Catalogue) -> str | None:
    """Return the code of the scale that a header itself names."""
    for text in re.findall(r"\((.*?)\)", header):
        if scale := catalogue.scale_named(text):
            return scale.code
    if re.match(r"\s*(58|59|60|62) - ", header):
        return "nbi"
    return "iqoa" if "iqoa" in squashed(header) else None


def _bare(header: str) -> str:
    return squashed(BARE_UNIT.sub("", DECORATIONS.sub("", " ".join(header.split())).strip()))


def propose(
    names: Sequence[str],
    samples: Callable[[int], list[str]],
    headers: Headers,
    settled: Mapping[str, str],
) -> dict[str, str]:
    """Return the target of each column, "" for those to ignore.

    `settled` ones are kept as given.
    """
    columns = {name: settled.get(name, "") for name in names}
    # The number is needed most, and a name more than a family.
    order = {NUMBER: 0, "structure.name": 1}
    claims = [
        (order.get(target, 2), doubt + 100 * _counts_rows(samples(position)), position, target)
        for position, name in enumerate(names)
        if name not in settled
        for target, doubt in headers.meanings(name).items()
        if _suits(target, samples(position))
    ]
    letters = {target for *_, position, target in claims if _is_short_code(names[position], target)}
    for *_, position, target in sorted(claims):
        is_stray = (
            target in letters
            and len(letters) < FEWEST_INDICES
            and not _holds_indices(names[position], samples(position))
        )
        if not columns[names[position]] and target not in columns.values() and not is_stray:
            columns[names[position]] = target
    return _adjusted(columns, settled)


def _counts_rows(samples: list[str]) -> bool:
    """Say whether a column runs 1, 2, 3, which makes it a poor guess for anything."""
    return samples == [str(number + 1) for number in range(len(samples))] != []


def _is_short_code(name: str, target: str) -> bool:
    return target.startswith("grade:") and len(name.strip()) <= 2


def _holds_indices(name: str, samples: list[str]) -> bool:
    """Say whether two letters, such as PP or JC, head cells that are mostly indices."""
    graded = [
        sample for sample in samples if sample.upper() not in NOT_GRADED and not is_nothing(sample)
    ]
    return len(name.strip()) == 2 and 2 * len(list(filter(INDEX.fullmatch, graded))) > len(graded)


def _suits(target: str, samples: list[str]) -> bool:
    words = WORDS_BY_TARGET.get(target)
    return words is None or 2 * sum(squashed(sample) in words for sample in samples) >= len(samples)


def _adjusted(columns: dict[str, str], settled: Mapping[str, str]) -> dict[str, str]:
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
    if "core.content" not in targets:
        swaps |= {target: "" for target in targets if target.startswith("core.")}
    elif "core.date" not in targets and not has_grades:
        swaps[DATE] = "core.date"
    if {"structure.latitude", "structure.longitude"} <= targets:
        swaps |= {"position.x": "", "position.y": ""}
    if "work.date" not in targets and swaps.get(DATE) != "work.date":
        swaps |= {target: "" for target in targets if target.startswith("work.")}
    return {
        name: target if name in settled else swaps.get(target, target)
        for name, target in columns.items()
    }
