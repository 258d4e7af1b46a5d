"""This is all that the shared pages need to know of a ship collision study."""

from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.roles import Right
from scenarios.questions.kinds import Kind
from scenarios.studies.ship.forms.question import ShipForm
from scenarios.studies.ship.models import SavedShipStudy
from scenarios.studies.ship.report.document import document
from scenarios.studies.ship.report.summary import summary
from scenarios.studies.ship.services.compute import compute
from scenarios.studies.ship.services.hazards import forget_hazard

KIND = Kind(
    label=_("Ship collision"),
    purpose=_("Which piers to protect from vessels, with what, and does it pay?"),
    right=Right.EDIT,
    form=ShipForm,
    compute=compute,
    saved=SavedShipStudy,
    document=document,
    summary=summary,
    when_deleted=forget_hazard,
)
