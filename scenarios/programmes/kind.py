"""This is all that the shared pages need to know of a works programme."""

from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.roles import Right
from scenarios.programmes.forms.question import ProgrammeForm
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.document import document
from scenarios.programmes.report.moves import moves
from scenarios.programmes.report.summary import summary
from scenarios.programmes.services.compute import compute
from scenarios.questions.kinds import Kind

KIND = Kind(
    label=_("Works programme"),
    purpose=_("Which works, in which year, and how surely does a budget meet the targets?"),
    right=Right.COMPUTE,
    form=ProgrammeForm,
    compute=compute,
    saved=SavedProgramme,
    document=document,
    summary=summary,
    compared=moves,
)
