"""These tables list faces, and the regressions that give them a flux."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import significant
from bridgeapp.ui.tables import NetworkTable, NumberColumn, PercentColumn
from inventory.models import Component
from inventory.tables.structures import StructureColumn
from scenarios.ageing.chloride_schema import StudiedFace
from scenarios.ageing.models import ChlorideStudy
from scenarios.pages.chloride.schema import BORROWED_COEFFICIENTS, LAST_YEAR_SHOWN
from scenarios.stock.laws import law_of

SOURCES = {"cores": _("Cores"), "regression": _("Regression"), "borrowed": _("Borrowed")}
VARIABLES = {
    "altitude": _("altitude"),
    "distance": _("distance"),
    "salt": _("salt"),
    "traffic": _("traffic"),
}
FACES_TO_CORE = 10


@dataclass(frozen=True)
class FaceRow:
    """A row shows a studied face under the names that the inventory gives it today."""

    studied: StudiedFace
    structure: int
    number: str
    face: str
    url: str
    initiation_year: int
    handback_chance: float
    flux: float
    source: str
    cover: float
    governs: str
    band_doubt: float | None
    """A face that has been cored has none."""


class FaceTable(NetworkTable):
    name = "faces"

    number = StructureColumn("structure")
    face = tables.Column(
        _("Face"), linkify=lambda record: record.url, attrs={"td": {"class": "text-nowrap"}}
    )
    initiation_year = tables.Column(_("Corrosion starts"))
    handback_chance = PercentColumn(_("Chance by handback"))
    flux = NumberColumn(_("Flux (g/m² a year)"), decimals=2)
    source = tables.Column(_("Flux from"))
    cover = NumberColumn(_("Cover (mm)"))
    governs = tables.Column(_("Its risk follows"))
    band_doubt = PercentColumn(_("Chance that a core changes its band"))

    def render_initiation_year(self, value: int) -> str:
        return str(value) if value <= LAST_YEAR_SHOWN else gettext("after %s") % LAST_YEAR_SHOWN

    def value_initiation_year(self, value: int) -> int:
        return value


class CoringTable(FaceTable):
    name = "to-core"


def face_rows(study: ChlorideStudy, network: Network) -> Iterator[FaceRow]:
    """Yield the faces that are still in the inventory, the earliest corrosion first."""
    components = Component.objects.filter(kind__network=network).select_related("kind", "structure")
    known = components.in_bulk([face.component for face in study.studied_faces])
    for face in sorted(study.studied_faces, key=lambda face: face.initiation_year):
        if component := known.get(face.component):
            remark = gettext(", out of range") if face.is_outside else ""
            yield FaceRow(
                studied=face,
                structure=face.structure,
                number=component.structure.number,
                face=str(component),
                url=network.url("face", component.pk),
                initiation_year=face.initiation_year,
                handback_chance=face.handback_chance,
                flux=face.flux,
                source=f"{SOURCES[face.flux_source]}{remark}",
                cover=face.cover,
                governs=_what_governs(face, component),
                band_doubt=None if face.flux_source == "cores" else face.band_doubt,
            )


def _what_governs(face: StudiedFace, component: Component) -> str:
    if not law_of(component.kind).has_faces:
        return component.kind.get_law_display()
    return gettext("Inspection") if (face.inspected or 0) > face.modelled else gettext("Chloride")


def rows_to_core(rows: Sequence[FaceRow]) -> list[FaceRow]:
    """Return the faces whose risk band is most in doubt; among equals, the more critical first."""
    doubtful = [row for row in rows if row.band_doubt]
    doubtful.sort(key=lambda row: (-round(row.studied.band_doubt, 1), -row.studied.criticality))
    return doubtful[:FACES_TO_CORE]


class RegressionTable(NetworkTable):
    name = "regressions"

    group = tables.Column(_("Faces"))
    formula = tables.Column(_("Flux ="))
    error = NumberColumn(_("Error on an unseen structure"), decimals=2)
    status = tables.Column(_("Status"), default="")


def regression_rows(
    study: ChlorideStudy, group_names: Mapping[str, str]
) -> Iterator[dict[str, Any]]:
    for group, forms in study.regressions_by_group.items():
        for position, form in enumerate(forms):
            terms = [
                significant(value) + (f" × {VARIABLES[name]}" if name in VARIABLES else "")
                for name, value in form.coefficients.items()
            ]
            remarks = [
                gettext("In use") if position == 0 else "",
                gettext("borrowed from Bellaft (2016)")
                if form.coefficients == BORROWED_COEFFICIENTS
                else "",
                "" if form.is_physical else gettext("physically backwards"),
            ]
            formula = " + ".join(terms).replace("+ -", "− ")
            yield {
                "group": group_names[group],
                "formula": formula,
                "error": form.error,
                "status": ", ".join(filter(None, remarks)),
            }
