"""The API gives the risk of each structure, as rows or as a GeoJSON layer."""

from dataclasses import dataclass
from typing import Any, Literal

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Path, Query, Router
from pydantic import Field

from bridgeapp.api.access import Bearer
from bridgeapp.api.errors import ConflictError
from bridgeapp.api.schemas import Filter, Id, Output, Page, Paging, file_of
from bridgeapp.errors import UserError
from bridgeapp.jobs.api import JobOut, job_out
from bridgeapp.jobs.services import submit_assessment
from bridgeapp.networks.access import NetworkRequest
from bridgeapp.networks.models import Network
from bridgeapp.networks.roles import Right
from inventory.exports import GEOJSON, point_collection
from inventory.models import Grade, Structure
from inventory.perimeters.text import parse_perimeter
from scenarios.pages.risk.forms import RiskFilter
from scenarios.risk.bands import UNASSESSED, describe_band
from scenarios.risk.models import CONTRACT, Assessment
from scenarios.risk.register import RegisterRow, register_rows
from scenarios.risk.services.assessment import latest_assessment
from scenarios.risk.services.cartography import cartography_of, structures_of
from scenarios.risk.tables import RiskData

router = Router(tags=["Risk"])


class Risks(Filter):
    stake: Literal["safety", "availability", "contract"] = "safety"
    year: int | None = None
    """By default the first assessed or, for the contract, the last."""
    scenario: Id | None = None
    """A works programme's id; by default, no works are done."""
    method: Literal["optimised", "ranking"] = "optimised"
    """Which of that scenario's two programmes."""
    centre: str | None = None
    road: str | None = None
    type: Structure.Type | None = None
    family: Id | None = None
    perimeter: str | None = None
    """Several fields and values, as in `owner=01;road=I-95,I-70`."""
    kind: Id | None = None
    """Only the components of this kind. Ids are in the catalogue."""
    attention: Literal["any", "alarming", "worsened", "overdue"] | None = None
    cause: str | None = None
    """Only those governed by "ageing", or by this hazard."""
    structure: Id | None = None
    band: int | None = Field(None, ge=0, le=3)
    danger: int | None = Field(None, ge=1, le=6)
    gravity: int | None = Field(None, ge=1, le=6)


class RiskOut(Output):
    """For the contract, danger stands for the modelled index and gravity for the target."""

    structure_id: int
    number: str
    title: str
    centre: str
    road: str
    latitude: float | None
    longitude: float | None
    grade: str | None
    """The last one observed."""
    danger: int | None
    gravity: int | None
    criticality: int | None
    """Null for the contract."""
    band: int | None
    """From 0, negligible, to 3, high; null if the structure is not assessed."""
    band_label: str
    colour: str
    """The band's on the pages."""
    chance_high: float | None
    cause: str | None
    """What governs its risk: "ageing", or a hazard."""


class RiskPage(Page[RiskOut]):
    stake: str
    year: int
    is_stale: bool
    """The inventory or the settings have changed since it was assessed."""


@dataclass(frozen=True)
class SelectedRisks:
    rows: RiskData
    stake: str
    year: int
    is_stale: bool

    def describe(self, row: dict[str, Any]) -> RiskOut:
        label, colour = describe_band(row["band"], self.stake)
        own = {
            "structure_id": row["pk"],
            "grade": row["grade"] and row["grade"].code,
            "band": None if row["band"] == UNASSESSED else row["band"],
            "criticality": None if self.stake == CONTRACT else row["criticality"],
            "band_label": label,
            "colour": colour,
            "chance_high": row["chance_high"] and round(row["chance_high"], 6),
        }
        return RiskOut.model_validate(row | own)


def _assessment(network: Network, wanted: Risks) -> Assessment:
    if wanted.scenario:
        stored = network.assessments.defer("packed_arrays")
        return get_object_or_404(stored, scenario=wanted.scenario, method=wanted.method)
    if assessment := latest_assessment(network):
        return assessment
    raise ConflictError(_("Risk has not been assessed yet. Import inspections, or refresh it."))


def _select(network: Network, wanted: Risks) -> SelectedRisks:
    """The page falls back on a default where a value is not valid; a program is told."""
    assessment, structures = _assessment(network, wanted), structures_of(network)
    query = wanted.as_query()
    for key, values in parse_perimeter(network, wanted.perimeter or "").root.items():
        if key in query:
            raise UserError(_("Give “%s” alone or in the perimeter, not both.") % key)
        query.setlist(key, list(values))
    form = RiskFilter(query, network, assessment)
    if form.scope.fault:
        raise UserError(form.scope.fault)
    stake, year = form.chosen["stake"], form.chosen["year"]
    if wanted.year not in (None, year):
        years = {"first": assessment.first_year, "last": assessment.last_year}
        raise UserError(_("Give years from %(first)s to %(last)s.") % years)
    if faulty := [name for name in form.fields if name not in form.cleaned_data]:
        raise UserError(_("This network has no such %s.") % faulty[0])
    if wanted.structure:
        get_object_or_404(network.structures, pk=wanted.structure)
    cartography = cartography_of(assessment, stake, wanted.kind)
    rows = form.narrow(cartography.joined(form.perimeter(structures), year))
    grades = Grade.objects.filter(scale__network=network).in_bulk()
    return SelectedRisks(RiskData(rows, grades), stake, year, assessment.is_stale)


@router.get("/risk", response=RiskPage)
def list_risk(
    request: NetworkRequest, network: Path[str], wanted: Query[Risks], paging: Query[Paging]
) -> Any:
    """The structures in service, the most critical first."""
    selected = _select(request.network, wanted)
    return vars(selected) | paging.of(selected.rows, selected.describe)


@router.get("/risk.geojson", openapi_extra=file_of(GEOJSON))
def read_risk_layer(
    request: NetworkRequest, network: Path[str], wanted: Query[Risks]
) -> HttpResponse:
    """The same rows, all at once, as points in WGS 84. An unlocated structure has no geometry."""
    selected = _select(request.network, wanted)
    when = {"stake": selected.stake, "year": selected.year, "is_stale": selected.is_stale}
    rows = [selected.describe(row).model_dump() | when for row in selected.rows]
    positions = [(row.pop("longitude"), row.pop("latitude")) for row in rows]
    return HttpResponse(point_collection(rows, positions), GEOJSON)


@router.post("/risk/refresh", response={202: JobOut}, auth=Bearer(Right.COMPUTE))
def refresh_risk(request: NetworkRequest, network: Path[str]) -> JobOut:
    """Bring ageing and risk up to date. Storing an upload does so by itself."""
    return job_out(submit_assessment(request.network, request.user))


@router.get("/risk/register", response=Page[RegisterRow])
def list_register(request: NetworkRequest, network: Path[str], paging: Query[Paging]) -> Any:
    """The entries of the risk register, by their due dates."""
    return paging.of(register_rows(request.network))
