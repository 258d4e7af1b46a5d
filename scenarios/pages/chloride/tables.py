"""Tables of faces, and of the regressions that give them a flux."""

from collections.abc import Iterator, Mapping
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import significant
from bridgeapp.ui.tables import NetworkTable, NumberColumn, PercentColumn
from inventory.models import Component
from inventory.tables.structures import StructureColumn
from models_engine.chloride.internal import BORROWED
from scenarios.ageing.models import ChlorideStudy

SOURCES = {"cores": _("Cores"), "regression": _("Regression"), "borrowed": _("Borrowed")}
VARIABLES = {
    "altitude": _("altitude"),
    "distance": _("distance"),
    "salt": _("salt"),
    "traffic": _("traffic"),
}
LAST_YEAR_SHOWN = 2200


class FaceTable(NetworkTable):
    name = "faces"

    number = StructureColumn("structure")
    face = tables.Column(
        _("Face"), linkify=lambda record: record["url"], attrs={"td": {"class": "text-nowrap"}}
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


def face_rows(study: ChlorideStudy, network: Network) -> Iterator[dict[str, Any]]:
    components = Component.objects.filter(kind__network=network).select_related("kind", "structure")
    known = components.in_bulk([face["component"] for face in study.faces])
    for face in sorted(study.faces, key=lambda each: each["initiation_year"]):
        if component := known.get(face["component"]):
            governs = (
                gettext("Inspection")
                if (face["inspected"] or 0) > face["modelled"]
                else gettext("Chloride")
            )
            yield face | {
                "number": component.structure.number,
                "face": str(component),
                "url": network.url("face", component.pk),
                "source": f"{SOURCES[face['flux_source']]}"
                + (gettext(", out of range") if face["is_outside"] else ""),
                "governs": governs
                if component.kind.law == "chloride"
                else component.kind.get_law_display(),
                "band_doubt": None if face["flux_source"] == "cores" else face["band_doubt"],
            }


class RegressionTable(NetworkTable):
    name = "regressions"

    group = tables.Column(_("Faces"))
    formula = tables.Column(_("Flux ="))
    error = NumberColumn(_("Error on an unseen structure"), decimals=2)
    status = tables.Column(_("Status"), default="")


def regression_rows(
    study: ChlorideStudy, group_names: Mapping[str, str]
) -> Iterator[dict[str, Any]]:
    for group, forms in study.regressions.items():
        for position, form in enumerate(forms):
            terms = [
                significant(value) + (f" × {VARIABLES[name]}" if name in VARIABLES else "")
                for name, value in form["coefficients"].items()
            ]
            remarks = [
                gettext("In use") if position == 0 else "",
                gettext("borrowed from Bellaft (2016)")
                if form["coefficients"] == BORROWED.coefficients
                else "",
                "" if form["is_physical"] else gettext("physically backwards"),
            ]
            formula = " + ".join(terms).replace("+ -", "− ")
            yield {
                "group": group_names[group],
                "formula": formula,
                "error": form["error"],
                "status": ", ".join(filter(None, remarks)),
            }
