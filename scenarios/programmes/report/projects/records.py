"""Programs and GIS tools read a project as this record, whose keys hold in every language."""

from django.db.models import QuerySet

from bridgeapp.api.schemas import Output
from inventory.exports import point_collection
from scenarios.programmes.models import Project, SavedProgramme
from scenarios.programmes.report.projects.reasons import treatments_of, why
from scenarios.programmes.schema.projects import ProjectReason, Standing


class ProjectPartOut(Output):
    kind: str
    label: str
    before: str
    """The grade last seen."""
    after: str
    """The grade that the works leave, if they find the part as it was last seen."""
    is_treated: bool


class ProjectOut(Output):
    id: int
    standing: Standing
    year: int | None
    """A watched plan has the first year in which it may be needed."""
    structure: str
    name: str
    road: str
    centre: str
    deck_area_m2: float | None
    longitude: float | None
    latitude: float | None
    treatment: str
    work_type: str
    cost: float
    """A watched plan has its expected cost, and an unfunded one its price."""
    currency: str
    chance: float | None
    trigger: str
    reason: ProjectReason
    why: str
    parts: list[ProjectPartOut]
    is_closed: bool
    hazards_cleared: list[str]


def record_of(project: Project, saved: SavedProgramme) -> ProjectOut:
    return ProjectOut.model_validate(
        vars(project)
        | {
            "structure": project.number,
            "name": project.title,
            "treatment": treatments_of(project),
            "currency": saved.currency,
            "trigger": project.scope.trigger,
            "is_closed": project.scope.is_closed,
            "hazards_cleared": [
                hazard.hazard for hazard in project.scope.hazards if hazard.is_cleared
            ],
            "why": why(project, saved),
            "parts": [part.model_dump() for part in project.scope.parts],
        }
    )


def listed(saved: SavedProgramme, standing: Standing | None = None) -> QuerySet[Project]:
    """Return the projects of one standing, or else all of them, the firm ones first."""
    projects = saved.scenario.projects.order_by("standing", "year", "-cost", "pk")
    return projects.filter(standing=standing) if standing else projects


def layer_of(saved: SavedProgramme) -> bytes:
    """Return the firm projects and the watch list as GeoJSON points, with their parts as a text."""
    projects = listed(saved).exclude(standing=Standing.UNFUNDED)
    rows = [record_of(project, saved).model_dump(mode="json") for project in projects]
    for row in rows:
        row["hazards_cleared"] = "; ".join(row["hazards_cleared"])
        row["parts"] = "; ".join(
            f"{part['kind']} {part['label']}".strip() + f": {part['before']} → {part['after']}"
            for part in row["parts"]
        )
    return point_collection(rows, [(row.pop("longitude"), row.pop("latitude")) for row in rows])
