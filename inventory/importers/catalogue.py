"""The scales and component kinds that a file may name: the network's, then the presets'."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from bridgeapp.networks.models import Network
from bridgeapp.ui.numbers import parse_number
from inventory.hazards import hazard_spellings
from inventory.importers.checks import folded, squashed
from inventory.importers.header_words import part_named
from inventory.importers.languages import in_every_language
from inventory.importers.register import numbers_of
from inventory.models import OwnField, Scale
from inventory.presets import PRESETS, iqoa, nbi
from inventory.presets.own import kind_on_scale
from inventory.presets.specs import GradeSpec, KindSpec, ScaleSpec

OVERALL = "overall"
NOT_GRADED = {"NE", "NC", "N", "SO", "NR"}
"""Not assessed, not classified, not applicable (in English and French), not recorded."""

CLASSES = {"G": "G", "GOOD": "G", "F": "F", "FAIR": "F", "P": "P", "POOR": "P"}
LABEL = re.compile(
    r"(?:n° ?)?[A-Z]{0,3} ?\d{1,3}\w?|[A-Z]|nord|sud|est|ouest|north|south|east|west", re.I
)
LABELLED = (
    re.compile(
        r"(\w{1,3})\s*[-–:=( ]\s*(?!urgen|[eé]volu|s[eé]cu|safe)(?=\D*[^\W\d_]{3})\D*", re.I
    ),
    re.compile(r"[^\W\d_]{3}\D*\((\w{1,3})\)"),
    re.compile(r"(?:classe|class|note|iqoa|grade)\s+(\w{1,3})", re.I),
)
"""A grade beside its label, as in "7 Good", unless the label could be the E, U or S of IQOA."""
OTHER_NAMES = {
    "overall": "ouvrage, ouvrage entier, ensemble, global, structure, bridge",
    "deck": "tablier, deck cond, deck condition, deck rating, deck condition rating",
    "superstructure": (
        "super, superstructure condition, superstructure rating, superstructure condition rating"
    ),
    "substructure": (
        "sub, substructure condition, substructure rating, substructure condition rating"
    ),
    "culvert": (
        "culvert condition, culvert rating, culvert condition rating, culverts condition rating"
    ),
    "A": "chaussée",
    "B": "bord libre, corniche",
    "C": "about, about de tablier",
    "D": "intrados, sous-face",
    "PP": "appuis, pile, piles, pier, piers, edge pier, pile de rive, piles et piédroits",
    "PPM": "pile en TPC, pile TPC, pile centrale",
    "PPW": "piédroit, piédroits, culée, culées, abutment",
    "AA": "appareils d'appui, appareil d'appui, bearing",
    "DR": "dispositif de retenue, dispositifs de retenue",
    "JC": "joint de chaussée, joints de chaussée, joints",
    "AS": "dispositif antisismique, antisismique",
    "Gliss": "glissement, affouillement, scour",
    "Tass": "tassement",
}


@dataclass(frozen=True)
class GradeReading:
    """What one cell says. The grade is None where the component was not assessed."""

    grade: str | None
    value: float | None = None
    safety_flag: bool = False


class Catalogue:
    def __init__(
        self,
        network: Network | None = None,
        scales: Iterable[ScaleSpec] = (),
        own_fields: Iterable[OwnField] = (),
    ) -> None:
        """Gather a network's vocabulary, with the scales and fields that a file brings."""
        self._network = network
        usual = [kind for preset in PRESETS.values() for kind in preset.kinds]
        optional = [kind for preset in PRESETS.values() for kind in preset.optional_kinds]
        self.kinds = {kind.code: kind for kind in (*usual, *optional)}
        self.scales = {kind.scale.code: kind.scale for kind in self.kinds.values()}
        self.own_kinds: set[str] = set()
        self.own_fields: dict[str, OwnField] = {}
        self.removed_fields: set[str] = set()
        self._renumbered: dict[str, str] = {}
        self._components: dict[str, tuple[str, str]] = {}
        self._places: dict[str, dict[str, str]] = {
            field: {} for field in ("centre", "road", "owner", "county", "functional_class")
        }
        families = [name for preset in PRESETS.values() for name in preset.families]
        if network:
            self._add_network(network)
            families += network.families.values_list("name", flat=True)
        self._families = {
            squashed(spelling): name for name in families for spelling in in_every_language(name)
        }
        for scale in scales:
            self.scales.setdefault(scale.code, scale)
        names = {squashed(field.name) for field in self.own_fields.values()}
        for field in own_fields:
            if squashed(field.name) not in names and field.key not in self.removed_fields:
                # A field renamed since the file was exported is found under its old name.
                self.own_fields.setdefault(field.key, field).header = field.name

    def _add_network(self, network: Network) -> None:
        for structure in network.structures.exclude(former_numbers="").values(
            "number", "former_numbers"
        ):
            present, *former = map(str.casefold, numbers_of(dict(structure)))
            self._renumbered |= dict.fromkeys(former, present)
        for field, spellings in self._places.items():
            for name in network.structures.order_by(field).values_list(field, flat=True).distinct():
                spellings[name] = name
                spellings.setdefault(folded(name), name)
        for own_values in network.structures.exclude(own_values={}).values_list(
            "own_values", flat=True
        ):
            for key, text in own_values.items():
                spellings = self._places.setdefault(key, {})
                spellings[text] = text
                spellings.setdefault(folded(text), text)
        for own in network.own_fields.all():
            if own.is_removed:
                self.removed_fields.add(own.key)
            else:
                self.own_fields[own.key] = own
        self.scales |= {scale.code: spec_of(scale) for scale in network.scales.all()}
        for kind in network.component_kinds.select_related("scale"):
            preset = self.kinds.get(kind.code)
            options = preset.options if preset else {"is_overall": kind.is_overall}
            self.kinds[kind.code] = KindSpec(
                kind.code, kind.name, self.scales[kind.scale.code], (), options
            )
            self.own_kinds.add(kind.code)

    @property
    def own_targets(self) -> dict[str, OwnField]:
        """Return the owner's fields, by the target of a column that fills each."""
        return {f"structure.{key}": field for key, field in self.own_fields.items()}

    def present_number(self, number: str) -> str:
        """Return, in lower case, the present number of the structure that has or had this one."""
        return self._renumbered.get(number.casefold(), number.casefold())

    @cached_property
    def hazards(self) -> dict[str, str]:
        return hazard_spellings(self._network)

    def kind_on(self, kind: KindSpec, scale: ScaleSpec) -> KindSpec:
        moved = kind_on_scale(kind, scale)
        return self.kinds.setdefault(moved.code, moved)

    def kind_named(self, text: str) -> KindSpec | None:
        wanted = squashed(text)
        for kind in self.kinds.values():
            names = [
                kind.code,
                *in_every_language(kind.name),
                *OTHER_NAMES.get(kind.code, "").split(","),
            ]
            if wanted and wanted in (*map(squashed, names), squashed(f"{kind.code} {kind.name}")):
                return kind
        return None

    def iqoa_part_named(self, text: str) -> KindSpec | None:
        """Return the deck, supports or equipment that a text names, as graded on IQOA."""
        part = iqoa.PARTS.get(part_named(text) or "")
        return part and self.kinds[part.code]

    def kind_and_label(self, text: str) -> tuple[str, str]:
        """Split a component such as "Pile P2" into its kind and its label."""
        if text not in self._components:
            words = text.split()
            cuts = [] if self.kind_named(text) else range(len(words) - 1, 0, -1)
            cut = next((cut for cut in cuts if self.kind_named(" ".join(words[:cut]))), len(words))
            is_label = LABEL.fullmatch(label := " ".join(words[cut:]))
            self._components[text] = (" ".join(words[:cut]), label) if is_label else (text, "")
        return self._components[text]

    def scale_named(self, text: str) -> ScaleSpec | None:
        for scale in self.scales.values():
            if squashed(text) in map(squashed, (scale.code, *in_every_language(scale.name))):
                return scale
        return None

    def family(self, name: str) -> str:
        """Return the spelling already in use for this family, whatever the case and accents."""
        return self._families.setdefault(squashed(name) or name, name)

    def place(self, field: str, name: str) -> str:
        """Return the spelling already in use for a value of this field, lest filters split it."""
        spellings = self._places.setdefault(field, {})
        return spellings.get(name) or spellings.setdefault(folded(name), name)


def spec_of(scale: Scale) -> ScaleSpec:
    return ScaleSpec(
        code=scale.code,
        name=scale.name,
        grades=[
            GradeSpec(grade.code, grade.indicator, grade.group, grade.is_urgent, grade.lowest_value)
            for grade in scale.grades.all()
        ],
        reference_generator=lambda: np.array(scale.reference_generator),
        reference_source=scale.reference_source,
        grades_structures=scale.grades_structures,
        highest_value=scale.highest_value,
    )


def read_grade(text: str, scale: ScaleSpec, decimal_mark: str = ".") -> GradeReading:
    """Read a grade in any case and spacing: 2e, 3 U, 2.0, or on IQOA with its flag, as in 2ES."""
    code = re.sub(r"(?<=\d)[.,]0+$", "", "".join(text.upper().split()))
    codes = {"".join(grade.code.upper().split()): grade.code for grade in scale.grades}
    if scale.highest_value is not None and re.match(r"[-+.,]?\d", code):
        return _classed(
            parse_number(text.removesuffix("%"), decimal_mark), scale, scale.highest_value
        )
    if scale.code == nbi.CLASS_SCALE.code:
        code = CLASSES.get(code, code)
    if code in codes:
        return GradeReading(codes[code])
    flagged = scale.code == "iqoa" and re.fullmatch(r"(\w*?)[-+/(]?S\)?", code)
    if flagged and (flagged[1] in codes or flagged[1] in ("", *NOT_GRADED)):
        return GradeReading(codes.get(flagged[1]), safety_flag=True)
    if code in NOT_GRADED:
        return GradeReading(None)
    for labelled in filter(None, (pattern.fullmatch(text) for pattern in LABELLED)):
        return read_grade(labelled[1], scale)
    message = _("not a grade of the scale “%(scale)s”, which has %(grades)s")
    raise CellError(message % {"scale": _(scale.name), "grades": ", ".join(codes.values())})


def is_grade_of(text: str, scale: ScaleSpec) -> bool:
    try:
        read_grade(text, scale)
    except CellError:
        return False
    return True


def _classed(value: float, scale: ScaleSpec, highest: float) -> GradeReading:
    classes = sorted((grade.lowest_value or 0, grade.code) for grade in scale.grades)
    if not classes[0][0] <= value <= highest:
        limits = {"low": f"{classes[0][0]:g}", "high": f"{highest:g}"}
        raise CellError(_("this index runs from %(low)s to %(high)s") % limits)
    return GradeReading([code for lowest, code in classes if lowest <= value][-1], value)
