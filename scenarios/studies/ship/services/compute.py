"""This service computes a ship collision study and saves it."""

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, as_stage, between
from bridgeapp.networks.models import Network
from inventory.models import Structure
from scenarios.models import Scenario
from scenarios.questions.services import save_scenario
from scenarios.results.models import versions
from scenarios.studies.ship.schema.inputs import SHIP, Inputs
from scenarios.studies.ship.schema.outcome import Assumptions, CollisionMethod, Outcome
from scenarios.studies.ship.services import example, hazards, outcomes, structures
from scenarios.studies.ship.services.model_inputs import model_inputs_of


def compute(network: Network, inputs: Inputs, user: User | None, report: Report) -> Scenario:
    structure, stamp = structures.find(network, inputs.structure), versions(network)
    model = model_inputs_of(inputs)
    first_stage = as_stage(between(report, 0, 0.2), str(CollisionMethod.FEASIBILITY.label))
    second_stage = as_stage(between(report, 0.2, 1), str(CollisionMethod.AASHTO.label))
    outcome = Outcome(
        limit=model.limit,
        transits=model.crossing.transits,
        mean_length_m=model.crossing.mean_length_m,
        annuity=model.crossing.economy.annuity,
        closure_cost=model.crossing.economy.closure_cost,
        feasibility=outcomes.by_feasibility(model, first_stage),
        aashto=outcomes.by_aashto(model, second_stage),
    )
    assumptions = Assumptions(
        structure=structures.reference_to(structure) if structure else None,
        is_invented=example.is_invented(inputs),
        unconfirmed=example.unconfirmed_fields(inputs, structure),
    )
    return save_scenario(
        network,
        inputs,
        _usual_name(structure),
        kind=SHIP,
        user=user,
        assumptions=assumptions,
        outcome=outcome,
        stamp=stamp,
        add_rows=lambda scenario: hazards.record_hazard(scenario, structure, user),
    )


def _usual_name(structure: Structure | None) -> str:
    if structure is None:
        return _("Ship collision")
    return _("Ship collision: %(structure)s") % {"structure": structure.title or structure}
