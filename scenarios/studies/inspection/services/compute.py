"""This service computes an inspection study and saves it."""

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, between
from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import labelled
from inventory.models import ComponentKind
from scenarios.ageing.services.versions import current_model
from scenarios.models import Scenario
from scenarios.questions.services import save_scenario
from scenarios.results.models import versions
from scenarios.studies.inspection.schema.inputs import (
    INSPECTION,
    FittedComponent,
    GrowingDefect,
    Inputs,
    TypedComponent,
)
from scenarios.studies.inspection.schema.outcome import Assumptions
from scenarios.studies.inspection.services import checks, defaults, model_inputs, structures
from scenarios.studies.inspection.services.outcomes import outcome_of


def compute(network: Network, inputs: Inputs, user: User | None, report: Report) -> Scenario:
    subject, stamp = inputs.subject, versions(network)
    ageing_model, studied = None, None
    if isinstance(subject, GrowingDefect):
        usual_name = _("Inspection of a growing defect")
        model = model_inputs.defect_model(inputs, subject)
        assumptions = Assumptions(placeholders=defaults.defect_placeholders(subject))
    elif isinstance(subject, TypedComponent):
        usual_name = _("Inspection of a graded component")
        model = model_inputs.typed_model(inputs, subject)
        assumptions = Assumptions(placeholders=defaults.typed_placeholders(subject))
    else:
        kind = _checked_kind(network, subject)
        usual_name = _("Inspection policy: %s") % kind
        ageing_model = current_model(network, between(report, 0, 0.1))
        report(0.1, _("Reading the structures"))
        studied = structures.read_structures(network, ageing_model, kind, subject)
        model = model_inputs.fitted_model(inputs, subject, studied.chain, studied.mean_quantity)
        for _name, fault in checks.size_faults(model):
            raise UserError(fault, offers={_("Use the exact solver alone"): {"cycles": None}})
        assumptions = Assumptions(
            placeholders=defaults.fitted_placeholders(subject, kind),
            component=structures.assumptions_of(studied, ageing_model),
        )
    return save_scenario(
        network,
        inputs,
        usual_name,
        kind=INSPECTION,
        user=user,
        ageing_model=ageing_model,
        assumptions=assumptions,
        outcome=outcome_of(network, model, studied, report),
        stamp=stamp,
    )


def _checked_kind(network: Network, component: FittedComponent) -> ComponentKind:
    """Return the kind of component studied. The inventory may have changed since the form."""
    for _name, fault in checks.structure_faults(network, component):
        raise UserError(fault)
    kinds = {kind.code: kind for kind in structures.graded_kinds(network.structures.all())}
    if component.component not in kinds:
        raise UserError(_("None of these structures has a graded component of this kind."))
    kind = kinds[component.component]
    if (state_count := len(kind.scale.state_labels())) != len(component.grades):
        raise UserError(labelled(_("By true grade"), _("Give %s rows.") % state_count))
    return kind
