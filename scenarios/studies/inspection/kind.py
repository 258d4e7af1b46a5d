"""This is all that the shared pages need to know of an inspection study."""

from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.roles import Right
from scenarios.questions.kinds import Kind
from scenarios.studies.inspection.forms.question import InspectionForm
from scenarios.studies.inspection.models import SavedInspectionStudy
from scenarios.studies.inspection.report.document import document, summary
from scenarios.studies.inspection.services.compute import compute

KIND = Kind(
    label=_("Inspection policy"),
    purpose=_("How often to inspect, with which technique, and when to repair?"),
    right=Right.EDIT,
    form=InspectionForm,
    compute=lambda network, inputs, user, report: compute(
        network, inputs.to_values(), user, report
    ),
    saved=SavedInspectionStudy,
    document=lambda saved, reading: document(saved.scenario, reading),
    summary=lambda saved: summary(saved.scenario),
)
