"""A simulated owner inspects, decides and lets projects, in 64 futures at once."""

import numpy as np

from models_engine import draws
from models_engine.arrays import ByteArray, FloatArray
from models_engine.draws import Purpose
from models_engine.projects.portfolio import WorkType
from models_engine.projects.terms import LONGEST_WINDOW_YEARS
from models_engine.sampling import BATCH, Renewals
from models_engine.simulation.knowledge import KnownLevels
from models_engine.simulation.projects import counting, letting, rules
from models_engine.simulation.projects.benefits import no_benefits
from models_engine.simulation.projects.experiment import (
    BENEFIT_COST,
    OPTIMISED,
    WORST_FIRST,
    ProjectExperiment,
)
from models_engine.simulation.projects.policies import Plans
from models_engine.simulation.projects.tables import NONE

RULES = {WORST_FIRST: rules.BY_GRADE, BENEFIT_COST: rules.BY_RETURN}


class Owner:
    """An owner follows the programme's plans, or one of the two rules."""

    def __init__(self, experiment: ProjectExperiment, futures: range, method: str) -> None:
        self._experiment, self._method = experiment, method
        self._plans = plans = experiment.plans if method == OPTIMISED else experiment.pins
        units, (steps, parts) = len(plans.treatment), experiment.inspections.shape
        self._leads = sorted(set(experiment.treatments.lead.tolist()))
        beliefs = [sampler.belief() for sampler in experiment.samplers]
        spanned = list(zip(experiment.spans, beliefs, strict=True))
        self._known = KnownLevels(experiment.inspections, self._leads, spanned)
        self._known_before = np.zeros((len(self._leads), parts, BATCH), dtype=np.int8)
        self._seen_again = np.full((BATCH, units), -experiment.notice_years, dtype=np.int8)
        self._protected_until = np.zeros((BATCH, units), dtype=np.int8)
        states = np.where(plans.is_firm, rules.FIRM_LATER, rules.WAITING)
        self._state = np.tile(states * (plans.treatment != NONE), (BATCH, 1)).astype(np.int8)
        targets = len(experiment.aims) if method == OPTIMISED else 0
        self._queues = _empty_queues(targets, units, experiment.urgent_first)
        self._overruns = _overruns(experiment, futures)
        self.accounts = _opening_accounts(experiment, plans)
        # Only the pages that are written to take memory.
        self.log = letting.WorksLog(
            size=np.zeros(1, dtype=np.int64),
            future=np.empty(units * BATCH, dtype=np.int64),
            unit=np.empty(units * BATCH, dtype=np.int64),
            treatment=np.empty(units * BATCH, dtype=np.int64),
            cost=np.empty(units * BATCH),
        )
        self.effects = counting.Effects(
            part=np.empty(parts * BATCH, dtype=np.int64),
            future=np.empty(parts * BATCH, dtype=np.int64),
            level=np.empty(parts * BATCH, dtype=np.int8),
            grade=np.empty(parts * BATCH, dtype=np.int8),
            paused=np.zeros((steps, parts), dtype=np.int64),
            rebuilt=np.zeros(parts, dtype=np.int64),
            to_judge=np.zeros((steps, units), dtype=np.int64),
        )
        self.known_against = np.zeros((BATCH, targets))

    def act(self, level: ByteArray, step: int) -> list[Renewals]:
        """Carry out one year's works on the true levels, and return each cohort's renewals."""
        experiment, plans = self._experiment, self._plans
        self._known.open_year(level, step)
        seen = self._decide(step)
        year = letting.Year(
            level=level,
            is_banned=experiment.is_banned[step],
            next_inspection=experiment.next_inspection[step],
            aims=experiment.aims[:, step].copy(),
            known_against=self.known_against,
            starts=np.empty(rules.PRIORITIES, dtype=np.int64),
            order=np.empty(len(plans.treatment), dtype=np.int64),
        )
        work = letting.Letting(
            experiment.parts,
            experiment.treatments,
            experiment.budgets,
            plans,
            seen,
            self.accounts,
            self._overruns,
            year,
            self.log,
        )
        letting.let_projects(work, experiment.measures, self._queues)
        return self._renewals(counting.carry_out(work, self.effects), step)

    def _decide(self, step: int) -> rules.Seen:
        """Bring the plans' states and the queues up to date with what is known this year."""
        experiment, plans, known = self._experiment, self._plans, self._known
        parts, treatments = experiment.parts, experiment.treatments
        slots = np.array([known.slot(lead) for lead in self._leads])
        seen = rules.Seen(
            step=step,
            levels=known.levels,
            slot=slots[np.searchsorted(self._leads, treatments.lead)],
            latest=int(slots[0]),
            seen_again=self._seen_again,
            protected_until=self._protected_until,
            state=self._state,
        )
        changed, rule = self.effects.to_judge[step], self._rule(step)
        is_first_possible = step + experiment.notice_years in self._leads
        if step in (0, LONGEST_WINDOW_YEARS) or is_first_possible or rule != self._queues.rule:
            changed[:] = -1
        for slot, before in zip(slots, self._known_before, strict=True):
            counting.changed_units(parts, known.levels[slot], before, changed)
            before[:] = known.levels[slot]
        due = np.flatnonzero(plans.is_firm & (plans.first_step == step))
        states = self._state[:, due]
        self._state[:, due] = np.where(states == rules.FIRM_LATER, rules.FIRM_DUE, states)
        rules.follow_triggers(parts, treatments, plans, seen, changed)
        self._queues = queues = self._queues._replace(rule=rule)
        benefits = (
            experiment.benefits if rule == rules.BY_RETURN else no_benefits(experiment.period)
        )
        measures = experiment.measures
        rules.fill_queues(parts, treatments, measures, benefits, seen, queues, slots, changed)
        return seen

    def _rule(self, step: int) -> int:
        is_past_plans = step >= self._experiment.rule_from_step
        return RULES.get(self._method, rules.BY_RETURN if is_past_plans else rules.NO_RULE)

    def _renewals(self, count: int, step: int) -> list[Renewals]:
        effects, parts, renewals = self.effects, self._experiment.parts, []
        cohorts = parts.cohort.take(effects.part[:count])
        for cohort, span in enumerate(self._experiment.spans):
            own = np.flatnonzero(cohorts == cohort)
            works = Renewals(
                effects.part.take(own) - span.start,
                effects.future.take(own),
                effects.level.take(own),
                parts.indicator[cohort].take(effects.grade.take(own)),
            )
            self._known.renew(cohort, works, step)
            renewals.append(works)
        return renewals


def shared_overruns(experiment: ProjectExperiment, futures: range) -> FloatArray:
    """Return the factor that each future puts on all of its prices."""
    drawn = draws.bits(draws.future_keys(experiment.seed, futures, Purpose.SHARED_COST))
    return draws.pick(_overrun_factors(experiment), drawn)


def _overrun_factors(experiment: ProjectExperiment) -> FloatArray:
    return draws.lognormal_quantiles(float(draws.log_variance(experiment.cost_spread)) / 2)


def _overruns(experiment: ProjectExperiment, futures: range) -> letting.Overruns:
    return letting.Overruns(
        experiment.keys,
        draws.future_keys(experiment.seed, futures, Purpose.OWN_COST),
        _overrun_factors(experiment),
        shared_overruns(experiment, futures),
    )


def _empty_queues(targets: int, units: int, urgent_first: bool) -> rules.Queues:
    shape = rules.FIRST_CURE_QUEUE + targets, BATCH, units
    return rules.Queues(
        treatment=np.empty(shape, dtype=np.int8),
        priority=np.empty(shape, dtype=np.int16),
        price=np.empty(shape, dtype=np.float32),
        is_against=np.empty((targets, BATCH, units), dtype=bool),
        rule=rules.NO_RULE,
        urgent_first=urgent_first,
        codes=np.empty(BATCH, dtype=np.int64),
        examples=np.empty(BATCH, dtype=np.int64),
        scores=np.empty(shape[0]),
    )


def _opening_accounts(experiment: ProjectExperiment, plans: Plans) -> letting.Accounts:
    """Open the accounts with the contracts of every year already taken from the budgets."""
    budgets, left = experiment.budgets, experiment.budgets.limits.copy()
    for unit in np.flatnonzero(~np.isnan(plans.contract_price)):
        price, centre = plans.contract_price[unit], budgets.centre[experiment.parts.structure[unit]]
        envelope = budgets.envelope[experiment.treatments.work_type[plans.treatment[unit]]]
        uses = budgets.uses[int(price > budgets.large_price), plans.first_step[unit]]
        left[centre, envelope] -= price * uses
    steps, structures = len(budgets.period), len(budgets.centre)
    return letting.Accounts(
        left=np.tile(left, (BATCH, 1, 1, 1)),
        structures=np.zeros((BATCH, len(left), steps)),
        spend=np.zeros((BATCH, len(left), len(WorkType), steps)),
        reserve=np.zeros((BATCH, steps)),
        last_works=np.full((BATCH, structures), NONE, dtype=np.int8),
        fixed_paid=np.empty((BATCH, structures)),
        unit_works=np.full((BATCH, len(plans.treatment)), NONE, dtype=np.int8),
        by_work_type=np.empty(len(WorkType)),
        by_envelope=np.empty(left.shape[1]),
    )
