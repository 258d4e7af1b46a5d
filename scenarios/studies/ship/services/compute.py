"""Computing a ship collision study, and saving it."""

import numpy as np
from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, as_stage, between
from bridgeapp.networks.models import Network
from inventory.models import Structure
from models_engine.studies.ship import uncertainty
from scenarios.models import Scenario
from scenarios.questions.schema import Values
from scenarios.questions.services import save_scenario
from scenarios.results.models import versions
from scenarios.studies.ship.choices import LIMITS, METHODS, SHIP
from scenarios.studies.ship.forms import initial_values as example
from scenarios.studies.ship.forms.question import ShipForm
from scenarios.studies.ship.schema import Assumptions, Inputs, Outcome
from scenarios.studies.ship.services import model_inputs as brief
from scenarios.studies.ship.services import outcomes, subjects

DEFAULTS_TO_CONFIRM = (
    *("importance", "years", "discount_pct", "edge_m", "drift_m_s", "turn_degrees"),
    *("current_knots", "cross_current_knots", "density", "out_of_control", "mean_length_m"),
    *("investment", "return_pct", "upkeep_pct", "truck_pct", "car_cost", "truck_cost", "ranges"),
)


def compute(network: Network, inputs: Values, user: User | None, report: Report) -> Scenario:
    form, stamp = ShipForm(network, initial=inputs), versions(network)
    crossing, ranges = brief.crossing_of(inputs), brief.ranges_of(inputs)
    cases = uncertainty.drawn(ranges, inputs["draws"], np.random.default_rng(inputs["seed"]))
    limit = LIMITS[inputs["importance"]]
    case = outcomes.Case(crossing, brief.options_of(inputs), limit, cases, ranges)
    first = as_stage(between(report, 0, 0.2), str(METHODS["feasibility"]))
    second = as_stage(between(report, 0.2, 1), str(METHODS["aashto"]))
    outcome = {
        "limit": limit,
        "transits": crossing.transits,
        "mean_length_m": crossing.mean_length_m,
        "annuity": crossing.economy.annuity,
        "closure_cost": crossing.economy.closure_cost,
        "feasibility": outcomes.by_feasibility(case, first),
        "aashto": outcomes.by_aashto(case, second),
    }
    return save_scenario(
        network,
        Inputs.from_values(inputs),
        _usual_name(form.subject),
        kind=SHIP,
        user=user,
        assumptions=Assumptions.model_validate(
            {
                "structure": subjects.reference_to(form.subject) if form.subject else None,
                "is_invented": any(
                    example.keeps_rows(inputs, each) for each in example.TELLING_COLUMNS
                ),
                "unconfirmed": _unconfirmed(form, inputs),
            }
        ),
        outcome=Outcome.model_validate(outcome),
        stamp=stamp,
    )


def _usual_name(structure: Structure | None) -> str:
    if structure is None:
        return _("Ship collision")
    return _("Ship collision: %(structure)s") % {"structure": structure.title or structure}


def _unconfirmed(form: ShipForm, inputs: Values) -> list[str]:
    """The inputs that count in the result, and that nobody has changed."""
    names = [each for each in ("vessels", "piers", "barriers") if example.keeps_rows(inputs, each)]
    defaults = dict(form.defaults)
    if structure := form.subject:
        if structure.truck_pct is not None:
            defaults["truck_pct"] = None
        if structure.replacement_value is None:
            defaults["investment"] = subjects.figures_of(structure)["investment"]
    for name in DEFAULTS_TO_CONFIRM:
        other, values = form.shown_when.get(name, (name, [inputs[name]]))
        if inputs[other] in values and inputs[name] == defaults[name]:
            names.append(name)
    return names
