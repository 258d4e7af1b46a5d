"""Computing an inspection study, and saving it."""

from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np
from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, as_stage, between
from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import significant
from inventory.schedule import intervals_of
from models_engine.studies import inspection as engine
from scenarios.ageing.models import AgeingModel
from scenarios.ageing.services.versions import current_model
from scenarios.models import Scenario
from scenarios.questions.schema import Values
from scenarios.questions.services import save_scenario
from scenarios.results.models import versions
from scenarios.studies.inspection.choices import INSPECTION, Offer, Subject
from scenarios.studies.inspection.forms.checks import too_large
from scenarios.studies.inspection.forms.question import InspectionForm
from scenarios.studies.inspection.schema import Assumptions, Inputs, Outcome
from scenarios.studies.inspection.services import warnings as doubts
from scenarios.studies.inspection.services.model_inputs import (
    PER_YEARS,
    QUALITIES,
    Brief,
    fitted_brief,
    gauge_of_quality,
    typed_brief,
)
from scenarios.studies.inspection.services.stock import Stock, read_stock
from scenarios.studies.inspection.services.workload import workload_of

MOST_RIVALS = 30
"""The cheapest allowed policies, which are simulated and tried on other rates."""
CYCLES_SHOWN, MOST_YEARS_SHOWN = 5, 600

Policies = Sequence[engine.Policy]
Solved = Sequence[engine.Performance]


def compute(network: Network, inputs: Values, user: User | None, report: Report) -> Scenario:
    form, stamp = InspectionForm(network, initial=inputs), versions(network)
    InspectionForm.checked(network, inputs)  # the inventory may have changed since it was asked
    model, stock = None, None
    if form.kind:
        model = current_model(network, between(report, 0, 0.1))
        report(0.1, _("Reading the structures"))
        stock = read_stock(network, model, form.kind, inputs)
        brief = fitted_brief(inputs, stock.chain, stock.structures["quantity"].mean())
        for _name, fault in too_large(brief):
            raise UserError(fault, offers={_("Use the exact solver alone"): {"cycles": None}})
    else:
        brief = typed_brief(inputs)
    outcome = _outcome(network, brief, stock, report)
    assumptions = {"placeholders": doubts.placeholders(inputs, form.defaults, stock)}
    return save_scenario(
        network,
        Inputs.from_values(inputs),
        _usual_name(inputs, stock),
        kind=INSPECTION,
        user=user,
        ageing_model=model,
        assumptions=Assumptions.model_validate(
            assumptions | (_of_stock(stock, model) if stock and model else {})
        ),
        outcome=Outcome.model_validate(outcome),
        stamp=stamp,
    )


def _usual_name(inputs: Values, stock: Stock | None) -> str:
    if stock:
        return _("Inspection policy: %s") % stock.kind
    if inputs["subject"] == Subject.DEFECT:
        return _("Inspection of a growing defect")
    return _("Inspection of a graded component")


def _of_stock(stock: Stock, model: AgeingModel) -> Values:
    chain = model.chains[stock.kind.code]
    return {
        "kind": stock.kind.name,
        "unit": stock.kind.unit,
        "quantity": float(stock.structures["quantity"].mean()),
        "sizes_assumed": stock.sizes_assumed,
        "pairs": chain["pairs"],
        "borrowed": [
            label
            for label, is_borrowed in zip(chain["states"], chain["borrowed"], strict=False)
            if is_borrowed
        ],
    }


def _outcome(network: Network, brief: Brief, stock: Stock | None, report: Report) -> Values:
    policies, limits = brief.policies(), brief.limits
    solved = brief.solve(policies, as_stage(between(report, 0.15, 0.5), _("Solving")))
    best = engine.cheapest(policies, solved, limits)
    if best is None:
        raise _refusal(brief, policies, solved)
    allowed = [place for place, each in enumerate(policies) if limits.allows(each, solved[place])]
    rivals = sorted(allowed, key=lambda place: solved[place].cost)[:MOST_RIVALS]
    outcome = {
        **_subject(brief, stock),
        "techniques": [naming | {"price": each.price} for naming, each in brief.techniques],
        "policies": _rows(brief, policies, solved),
        "best": best,
        "unlimited": engine.cheapest(policies, solved),
        "qualities": _qualities(brief, policies[best]),
        "prices": doubts.other_prices(brief, policies, solved, best),
        "history": _history(brief, policies[best], solved[best]),
    }
    if brief.inputs["cycles"]:
        _add_simulation(brief, policies, rivals, outcome, between(report, 0.5, 0.85))
    if stock:
        stage = as_stage(between(report, 0.85, 1), _("Trying other rates of ageing"))
        outcome["rates"] = doubts.other_rates(brief, stock, [policies[i] for i in rivals], stage)
        outcome["workload"] = workload_of(
            stock, brief.inputs, intervals_of(network), policies[best], brief.techniques[0][1]
        )
    return outcome


def _refusal(brief: Brief, policies: Policies, solved: Solved) -> UserError:
    lowest = PER_YEARS * min(
        each.failures
        for policy, each in zip(policies, solved, strict=True)
        if brief.limits.allows_interval(policy)
    )
    text = _("No policy tried keeps failures so rare. The safest has %s in 10,000 years.")
    reachable = min(float(f"{1.01 * lowest:.3g}"), PER_YEARS)
    offers = {_("Allow %s") % significant(reachable): {"most_failures": reachable}}
    return UserError(text % significant(lowest), offers=offers)


def _subject(brief: Brief, stock: Stock | None) -> Values:
    subject = brief.subject
    if isinstance(subject, engine.Defect):
        [left] = brief.solve([replace(brief.policies()[0], interval_years=engine.NEVER)])
        return {"unattended": {"years": left.cycle_years, "cost": left.cost}}
    numbers = [str(each + 1) for each in range(len(subject.yearly_matrix))]
    return {
        "labels": stock.kind.scale.state_labels() if stock else numbers,
        "matrix": subject.yearly_matrix.tolist(),
        "failure_probabilities": subject.failure_probabilities.tolist(),
        "repair_costs": subject.repair_costs.tolist(),
        "failure_cost": subject.failure_cost,
        "start": subject.start,
    }


def _costed(performance: engine.Performance) -> Values:
    return asdict(performance) | {"cost": performance.cost}


def _rows(brief: Brief, policies: Policies, solved: Solved) -> list[Values]:
    places = {id(each): place for place, (_naming, each) in enumerate(brief.techniques)}
    limits = brief.limits
    return [
        {
            "technique": places[id(policy.technique)],
            "years": policy.interval_years,
            "threshold": policy.threshold,
            "is_too_long": not limits.allows_interval(policy),
            "is_allowed": limits.allows(policy, performance),
            **_costed(performance),
        }
        for policy, performance in zip(policies, solved, strict=True)
    ]


def _by_quality(brief: Brief, best: engine.Policy) -> dict[float, engine.Policy]:
    inputs = brief.inputs
    if inputs.get("offer", Offer.CATALOGUE) == Offer.CATALOGUE:
        return {}
    return {
        each: replace(best, technique=gauge_of_quality(inputs, each))
        for each in sorted({*QUALITIES, brief.techniques[0][0]["quality"]})
    }


def _qualities(brief: Brief, best: engine.Policy) -> list[Values]:
    policies = _by_quality(brief, best)
    solved = brief.solve(list(policies.values())) if policies else []
    return [
        {"quality": quality, **_costed(each)}
        for quality, each in zip(policies, solved, strict=True)
    ]


def _add_simulation(
    brief: Brief, policies: Policies, rivals: Sequence[int], outcome: Values, report: Report
) -> None:
    """Of the best policy, its rivals, and those that differ from it by interval or quality."""
    best, inputs = policies[rivals[0]], brief.inputs
    others = [
        place
        for place, each in enumerate(policies)
        if replace(each, interval_years=best.interval_years) == best
    ]
    places = list(dict.fromkeys([*rivals, *others]))
    estimates = engine.simulate(
        brief.subject,
        [*(policies[place] for place in places), *_by_quality(brief, best).values()],
        inputs["cycles"],
        inputs["seed"],
        brief.discount_rate,
        as_stage(report, _("Simulating the cycles")),
    )
    rows = [*(outcome["policies"][place] for place in places), *outcome["qualities"]]
    for row, each in zip(rows, estimates, strict=True):
        row["simulated"] = asdict(each) | {"is_tied": each.is_indistinguishable}


def _history(brief: Brief, policy: engine.Policy, performance: engine.Performance) -> Values:
    years = int(min(CYCLES_SHOWN * performance.cycle_years, MOST_YEARS_SHOWN))
    history = engine.sample_history(brief.subject, policy, years, brief.inputs["seed"])
    return {
        "states": history.states.tolist(),
        "readings": [each if np.isfinite(each) else None for each in history.readings.tolist()],
        "repaired": np.flatnonzero(history.repaired).tolist(),
        "failed": np.flatnonzero(history.failed).tolist(),
    }
