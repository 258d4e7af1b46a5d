"""What a header may mean: by its exact spelling, its NBI item, or its words."""

import re
import unicodedata
from collections import defaultdict

from django.conf import settings
from django.utils.translation import gettext

from inventory.importers.catalogue import OVERALL, Catalogue
from inventory.importers.checks import squashed
from inventory.importers.header_words import ideas_of, meanings_by_words, part_named
from inventory.importers.languages import in_every_language
from inventory.importers.nbi.headers import DBASE_NAME_LENGTH, ITEMS, item_of
from inventory.importers.targets import DATE, GRADE, NUMBER, PRESENT_NUMBER, TARGETS
from inventory.presets import iqoa

DECORATIONS = re.compile(r"^\s*(?:CAT)?\d+[A-E]? - |,[CNDLF](?:,\d+)*$|\(.*?\)|\[.*?\]|\*$")
"""InfoBridge's item numbers, dBase's field types, and units in brackets."""
BARE_UNIT = re.compile(
    r"(?<=[\w\s])[\s_](?:en |in )?(?:m|m2|m²|mm|cm|km|ft|eur|usd|k?€|\$|ht)$", re.I
)
GRADE_WORDS = r"note|indice|index|grade|rating|cotation|classe|iqoa|bci|condition"
YEAR = re.compile(rf"(?:{GRADE_WORDS})*((?:19|20)\d\d)(?:0|{GRADE_WORDS})*")
RENUMBERED = re.compile(r"\d{4}nbistructurenumber")
"""Beside each year's number, InfoBridge gives the one that the bridge has now."""
OWN_FIELD_DOUBT = -1
"""A field of the owner's wins over any other meaning of its name."""
BY_ITEM, BY_WORDS = 50, 100
"""From these doubts on, a meaning is not spelt out, and must suit the column's values."""
NAMING = {
    NUMBER: ({"structure", "number"}, {"nbi", "number"}),
    DATE: ({"inspection"}, {"iqoa"}, {"grade"}),
    GRADE: ({"iqoa"},),
}


class Headers:
    """Recognises headers. The earlier a spelling stands in its target's list, the surer it is."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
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
        spelt, item = self._spelt(header), ITEMS.get(item_of(header) or "")
        if item and item.target and OWN_FIELD_DOUBT not in spelt.values():
            return {item.target: spelt.get(item.target, BY_ITEM)}
        if spelt and min(spelt.values()) < BY_WORDS:
            return spelt
        by_words = {target: BY_WORDS + rank for target, rank in meanings_by_words(header).items()}
        if (part := part_named(header)) and f"grade:{part}" not in by_words:
            by_words[f"grade:{iqoa.PARTS[part].code}"] = BY_WORDS
        return by_words

    def _spelt(self, header: str) -> dict[str, int]:
        bare = _bare(header)
        if year := YEAR.fullmatch(bare):
            return {f"year:{year[1]}": 0}
        if RENUMBERED.fullmatch(bare):
            return {PRESENT_NUMBER: 0}
        if code := self._graded_kind(header, bare):
            return {f"grade:{code}": 0}
        if bare in self._known:
            return self._known[bare]
        found = {GRADE: 0} if bare == squashed(gettext(self.catalogue.kinds[OVERALL].name)) else {}
        if len(DECORATIONS.sub("", header)) == DBASE_NAME_LENGTH and header.isupper():
            for spelling in (known for known in self._known if known.startswith(bare) and bare):
                found |= {target: 1 + doubt for target, doubt in self._known[spelling].items()}
        return found

    def _graded_kind(self, header: str, bare: str) -> str | None:
        catalogue = self.catalogue
        scale = scale_in_header(header, catalogue)
        if bare in self._known:
            return None
        if scale == iqoa.SCALE.code and (part := catalogue.iqoa_part_named(header)):
            return part.code
        kind = catalogue.kind_named(bare) or catalogue.kind_named(re.sub(GRADE_WORDS, "", bare))
        if kind and scale:
            return catalogue.kind_on(kind, catalogue.scales[scale]).code
        return kind.code if kind and kind.code != OVERALL else None


def names_its_subject(header: str, target: str) -> bool:
    """Say whether a header says what it is the number, the date or the grade of."""
    ideas = set(ideas_of(header))
    return bool(item_of(header)) or any(named <= ideas for named in NAMING.get(target, [set()]))


def scale_in_header(header: str, catalogue: Catalogue) -> str | None:
    """Return the code of the scale that a header itself names."""
    for text in re.findall(r"\((.*?)\)", header):
        if scale := catalogue.scale_named(text):
            return scale.code
    if item_of(header) or header.startswith("CAT10 - ") or "nbi" in ideas_of(header):
        return "nbi"
    return "iqoa" if "iqoa" in squashed(header) else None


def _bare(header: str) -> str:
    return squashed(BARE_UNIT.sub("", DECORATIONS.sub("", " ".join(header.split())).strip()))
