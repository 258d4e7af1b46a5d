"""This is all that the shared pages need to know of a budget strategy."""

from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.roles import Right
from scenarios.questions.kinds import Kind
from scenarios.strategies.forms.question import StrategyForm
from scenarios.strategies.models import SavedStrategy
from scenarios.strategies.report.document import document, summary
from scenarios.strategies.services.compute import compute
from scenarios.strategies.services.conversion import programme_inputs

KIND = Kind(
    label=_("Budget strategy"),
    purpose=_("Over decades: what share of each grade to repair, when, and at what cost?"),
    right=Right.COMPUTE,
    form=StrategyForm,
    compute=lambda network, inputs, user, report: compute(
        network, inputs.to_values(), user, report
    ),
    saved=SavedStrategy,
    document=lambda saved, reading: document(saved.scenario, reading),
    summary=lambda saved: summary(saved.scenario),
    to_programme=lambda saved: programme_inputs(saved.scenario),
)
