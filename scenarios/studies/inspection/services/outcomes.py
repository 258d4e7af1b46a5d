"""These functions solve and simulate the policies, and build the outcome that a study stores."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, as_stage, between
from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import significant
from inventory.schedule import intervals_of
from models_engine.studies import inspection as engine
from scenarios.studies.inspection.schema.inputs import PER_YEARS, GrowingDefect
from scenarios.studies.inspection.schema.outcome import (
    GradeModel,
    Outcome,
    SampleHistory,
    SimulatedCost,
    TriedPolicy,
    TriedQuality,
    UnattendedDefect,
    YearlyPerformance,
)
from scenarios.studies.inspection.services import sensitivity
from scenarios.studies.inspection.services.model_inputs import (
    QUALITIES,
    PolicyModelInputs,
    gauge_of_quality,
)
from scenarios.studies.inspection.services.structures import StudiedStructures
from scenarios.studies.inspection.services.workload import workload_of

MOST_RIVALS = 30
"""This many of the cheapest allowed policies are simulated, and tried on other rates."""
CYCLES_SHOWN, MOST_YEARS_SHOWN = 5, 600

Policies = Sequence[engine.Policy]
Solved = Sequence[engine.Performance]


def outcome_of(
    network: Network, model: PolicyModelInputs, studied: StudiedStructures | None, report: Report
) -> Outcome:
    policies, limits = model.policies(), model.limits
    solved = model.solve(policies, as_stage(between(report, 0.15, 0.5), _("Solving")))
    best, unlimited = engine.cheapest(policies, solved, limits), engine.cheapest(policies, solved)
    if best is None or unlimited is None:
        raise _infeasibility(model, policies, solved)
    allowed = [
        place for place, policy in enumerate(policies) if limits.allows(policy, solved[place])
    ]
    rivals = sorted(allowed, key=lambda place: solved[place].cost)[:MOST_RIVALS]

    by_quality = _policies_by_quality(model, policies[best])
    places = _places_to_simulate(policies, rivals)
    simulated = _simulate(
        model, [*(policies[place] for place in places), *by_quality.values()], report
    )
    simulated_by_place = dict(zip(places, simulated, strict=False))

    rate_sensitivity, workload = None, None
    if studied:
        stage = as_stage(between(report, 0.85, 1), _("Trying other rates of ageing"))
        rival_policies = [policies[place] for place in rivals]
        rate_sensitivity = sensitivity.to_rates(model, studied, rival_policies, stage)
        workload = workload_of(
            studied, model.inputs, intervals_of(network), policies[best], model.techniques[0]
        )
    return Outcome(
        techniques=model.descriptions,
        policies=[
            _tried_policy(model, policy, solved[place], simulated_by_place.get(place))
            for place, policy in enumerate(policies)
        ],
        best=best,
        unlimited=unlimited,
        qualities=_tried_qualities(model, by_quality, simulated[len(places) :]),
        price_sensitivity=list(sensitivity.to_prices(policies, solved, limits, best)),
        history=_history(model, policies[best], solved[best]),
        unattended=_unattended(model, policies[0]),
        grades=_grade_model(model, studied),
        rate_sensitivity=rate_sensitivity,
        workload=workload,
    )


def _infeasibility(model: PolicyModelInputs, policies: Policies, solved: Solved) -> UserError:
    """Say that no policy meets the limit on failures, and suggest a limit that one does meet."""
    lowest = PER_YEARS * min(
        performance.failures
        for policy, performance in zip(policies, solved, strict=True)
        if model.limits.allows_interval(policy)
    )
    text = _("No policy tried keeps failures so rare. The safest has %s in 10,000 years.")
    reachable = min(float(f"{1.01 * lowest:.3g}"), PER_YEARS)
    offers = {_("Allow %s") % significant(reachable): {"most_failures": reachable}}
    return UserError(text % significant(lowest), offers=offers)


def _unattended(model: PolicyModelInputs, any_policy: engine.Policy) -> UnattendedDefect | None:
    if not isinstance(model.subject, engine.Defect):
        return None
    [performance] = model.solve([replace(any_policy, interval_years=engine.NEVER)])
    return UnattendedDefect(years=performance.cycle_years, cost=performance.cost)


def _grade_model(model: PolicyModelInputs, studied: StudiedStructures | None) -> GradeModel | None:
    subject = model.subject
    if isinstance(subject, engine.Defect):
        return None
    ranks = [str(state + 1) for state in range(len(subject.yearly_matrix))]
    return GradeModel(
        labels=studied.kind.scale.state_labels() if studied else ranks,
        matrix=subject.yearly_matrix.tolist(),
        failure_probabilities=subject.failure_probabilities.tolist(),
        repair_costs=subject.repair_costs.tolist(),
        failure_cost=subject.failure_cost,
        start=subject.start,
    )


def _yearly(performance: engine.Performance, simulated: SimulatedCost | None) -> YearlyPerformance:
    return YearlyPerformance(
        inspection_cost=performance.inspection_cost,
        repair_cost=performance.repair_cost,
        failure_cost=performance.failure_cost,
        cost=performance.cost,
        cycle_years=performance.cycle_years,
        premature_repairs=performance.premature_repairs,
        justified_repairs=performance.justified_repairs,
        failures=performance.failures,
        simulated=simulated,
    )


def _tried_policy(
    model: PolicyModelInputs,
    policy: engine.Policy,
    performance: engine.Performance,
    simulated: SimulatedCost | None,
) -> TriedPolicy:
    # Two techniques of a catalogue may be equal in all but their names.
    is_its_technique = [technique is policy.technique for technique in model.techniques]
    return TriedPolicy(
        technique=is_its_technique.index(True),
        years=policy.interval_years,
        threshold=policy.threshold,
        is_too_long=not model.limits.allows_interval(policy),
        is_allowed=model.limits.allows(policy, performance),
        **dict(_yearly(performance, simulated)),
    )


def _policies_by_quality(
    model: PolicyModelInputs, best: engine.Policy
) -> dict[float, engine.Policy]:
    """Return the best policy at each quality, or nothing if the techniques have no quality."""
    defect = model.inputs.subject
    if not isinstance(defect, GrowingDefect) or defect.uses_catalogue:
        return {}
    return {
        quality: replace(best, technique=gauge_of_quality(defect, quality))
        for quality in sorted({*QUALITIES, model.descriptions[0].quality})
    }


def _tried_qualities(
    model: PolicyModelInputs,
    by_quality: dict[float, engine.Policy],
    simulated: Sequence[SimulatedCost | None],
) -> list[TriedQuality]:
    solved = model.solve(list(by_quality.values())) if by_quality else []
    return [
        TriedQuality(quality=quality, **dict(_yearly(performance, simulated_cost)))
        for quality, performance, simulated_cost in zip(by_quality, solved, simulated, strict=True)
    ]


def _places_to_simulate(policies: Policies, rivals: Sequence[int]) -> list[int]:
    """List the rivals, best first, then the policies that differ from the best by interval only."""
    best = policies[rivals[0]]
    other_intervals = [
        place
        for place, policy in enumerate(policies)
        if replace(policy, interval_years=best.interval_years) == best
    ]
    return list(dict.fromkeys([*rivals, *other_intervals]))


def _simulate(
    model: PolicyModelInputs, policies: Policies, report: Report
) -> list[SimulatedCost | None]:
    """Return each policy's simulated cost, or None for each if no cycles were asked for."""
    inputs = model.inputs
    if not inputs.cycles:
        return [None] * len(policies)
    stage = as_stage(between(report, 0.5, 0.85), _("Simulating the cycles"))
    estimates = engine.simulate(
        model.subject, policies, inputs.cycles, inputs.seed, inputs.discount_rate, stage
    )
    return [
        SimulatedCost(
            cost=estimate.cost,
            margin=estimate.margin,
            excess=estimate.excess,
            excess_margin=estimate.excess_margin,
            cycle_years=estimate.cycle_years,
            failures_drawn=estimate.failures_drawn,
            is_tied=estimate.is_indistinguishable,
        )
        for estimate in estimates
    ]


def _history(
    model: PolicyModelInputs, policy: engine.Policy, performance: engine.Performance
) -> SampleHistory:
    years = int(min(CYCLES_SHOWN * performance.cycle_years, MOST_YEARS_SHOWN))
    history = engine.sample_history(model.subject, policy, years, model.inputs.seed)
    readings = history.readings.tolist()
    return SampleHistory(
        states=history.states.tolist(),
        readings=[reading if np.isfinite(reading) else None for reading in readings],
        repaired=np.flatnonzero(history.repaired).tolist(),
        failed=np.flatnonzero(history.failed).tolist(),
    )
