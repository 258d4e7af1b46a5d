"""This is all that the shared pages need to know of a ship collision study."""

from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.roles import Right
from scenarios.questions.kinds import Kind
from scenarios.studies.ship.forms.question import ShipForm
from scenarios.studies.ship.models import SavedShipStudy
from scenarios.studies.ship.report.document import document, summary
from scenarios.studies.ship.services.compute import compute

KIND = Kind(
    label=_("Ship collision"),
    purpose=_("Which piers to protect from vessels, with what, and does it pay?"),
    right=Right.EDIT,
    form=ShipForm,
    compute=lambda network, inputs, user, report: compute(
        network, inputs.to_values(), user, report
    ),
    saved=SavedShipStudy,
    document=lambda saved, reading: document(saved.scenario, reading),
    summary=lambda saved: summary(saved.scenario),
)
