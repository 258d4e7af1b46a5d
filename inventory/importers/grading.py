"""Which component a grade is about, and on which scale it is to be read."""

import re

from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from inventory.importers.catalogue import OVERALL, GradeReading, read_grade
from inventory.importers.columns import MappedColumns
from inventory.importers.evidence import holds_classes
from inventory.importers.header_words import part_named
from inventory.importers.headers import scale_in_header
from inventory.importers.targets import is_grade
from inventory.importers.words import is_nothing
from inventory.presets import iqoa, nbi
from inventory.presets.own import ON_SCALE
from inventory.presets.specs import KindSpec, ScaleSpec

ONLY_IN_IQOA = re.compile(r"2\s*E|3\s*U", re.IGNORECASE)
IQOA_PARTS = {part.code for part in iqoa.PARTS.values()}


class Grading:
    """The reader of a sheet's grades. It never takes a scale from values such as 1, 2 and 3."""

    def __init__(self, columns: MappedColumns) -> None:
        self._columns, self._catalogue = columns, columns.catalogue
        self.targets = list(filter(is_grade, columns.positions))
        self._marks = {target: columns.decimal_mark(target) for target in self.targets}
        self._kinds: dict[tuple[str, str, str], KindSpec] = {}
        self._readings: dict[tuple[str, str, str], GradeReading] = {}
        texts = (text for target in self.targets for text in columns.texts[target])
        self._shows_iqoa = any(map(ONLY_IN_IQOA.match, texts))
        parts = set(map(part_named, columns.texts.get("component.kind", [])))
        is_on_iqoa = self._shows_iqoa or columns.mapping.scale == iqoa.SCALE.code
        # Piers take an index too, but a deck and equipment do not.
        self._is_by_part = is_on_iqoa and bool(parts & {"deck", "equipment"})

    def kind(self, target: str, component: str, scale: str) -> KindSpec:
        """Return the kind that a column means, or that the row's component and scale name."""
        key = target, component, scale
        if key not in self._kinds:
            self._kinds[key] = self._resolve(*key)
        return self._kinds[key]

    def _resolve(self, target: str, component: str, scale_text: str) -> KindSpec:
        catalogue, header = self._catalogue, self._columns.name(target)
        if scale_text and not catalogue.scale_named(scale_text):
            raise CellError(_("the scale “%s” is not known; define it under Settings") % scale_text)
        scale = catalogue.scale_named(scale_text or scale_in_header(header, catalogue) or "")
        is_on_iqoa = scale.code == iqoa.SCALE.code if scale else self._is_by_part
        if target.startswith("grade:"):
            kind = catalogue.kinds[target.removeprefix("grade:")]
        elif is_on_iqoa and (part := catalogue.iqoa_part_named(component)):
            return part
        elif not (kind := catalogue.kind_named(component or OVERALL)):  # type: ignore[assignment]
            known = ", ".join(dict.fromkeys(_(spec.name) for spec in catalogue.kinds.values()))
            raise CellError(_("not a known component; use one of: %s") % known)
        if not kind.scale.grades_structures:
            if not target.startswith("grade:") and scale_in_header(header, catalogue) == "iqoa":
                raise CellError(_("this component takes an index from 1 to 4, not an IQOA grade"))
            return kind
        if not scale and (ON_SCALE in kind.code or kind.code in IQOA_PARTS):
            return kind
        scale = scale or self._unnamed_scale(kind, target)
        is_nbi = (scale or kind.scale).code == nbi.SCALE.code
        if is_nbi and holds_classes(self._columns.texts.get(target, [])):
            scale = catalogue.scales[nbi.CLASS_SCALE.code]
        return catalogue.kind_on(kind, scale) if scale else kind

    def _unnamed_scale(self, kind: KindSpec, target: str) -> ScaleSpec | None:
        catalogue, mapping = self._catalogue, self._columns.mapping
        if mapping.scale in catalogue.scales:
            return catalogue.scales[mapping.scale]
        is_overall = kind.code == OVERALL
        if not is_grade(target) or (not is_overall and kind.code in catalogue.own_kinds):
            return None
        if self._columns.is_us:
            return catalogue.scales[nbi.SCALE.code]
        if is_overall and self._shows_iqoa:
            mapping.scale = "iqoa"
            return None
        seen = ", ".join(sorted(self._columns.texts[target])[:12])
        question = _("On which scale are the grades of the column “%(column)s” (%(values)s)?")
        self._columns.questions.setdefault(
            "scale", question % {"column": self._columns.name(target), "values": seen[:120]}
        )
        return None

    def says_nothing(self, text: str) -> bool:
        is_zero = self._columns.mapping.zero_is_missing and re.fullmatch(r"0+([.,]0+)?", text)
        return is_nothing(text) or bool(is_zero)

    def read(self, text: str, kind: KindSpec, target: str) -> GradeReading:
        key = text, kind.scale.code, self._marks.get(target, ".")
        if key not in self._readings:
            self._readings[key] = read_grade(text, kind.scale, key[2])
        return self._readings[key]
