"""This is all that the shared pages need to know of an inspection study."""

from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.roles import Right
from scenarios.questions.kinds import Kind
from scenarios.studies.inspection.forms.question import InspectionPolicyForm
from scenarios.studies.inspection.models import SavedInspectionStudy
from scenarios.studies.inspection.report.document import document
from scenarios.studies.inspection.report.summary import summary
from scenarios.studies.inspection.services.compute import compute

KIND = Kind(
    label=_("Inspection policy"),
    purpose=_("How often to inspect, with which technique, and when to repair?"),
    right=Right.EDIT,
    form=InspectionPolicyForm,
    compute=compute,
    saved=SavedInspectionStudy,
    document=document,
    summary=summary,
)
