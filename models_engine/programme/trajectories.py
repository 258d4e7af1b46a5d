"""A rule's expected figures, year by year."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.programme.choices import Choices, Rule, cost_to_target
from models_engine.programme.minimum_interval import own_shares
from models_engine.programme.outcomes import by_kind, chance_of_any, columns_of, follow
from models_engine.programme.problem import Problem
from models_engine.programme.setting import Setting
from models_engine.programme.stock import joined
from models_engine.programme.works import NamedWorks, name_works
from models_engine.risk.criticality import HIGH_BAND


@dataclass(frozen=True)
class Programme:
    """Expected figures by year, read after that year's works. Bands count components.

    Under the contract, exposure counts the components off target, which are the high band.
    """

    objective: float
    """The optimiser minimises this: the exposure, unless the terms weigh it or ask otherwise."""
    exposure_by_year: FloatArray
    bands: FloatArray
    """The counts of components are shaped (band, year)."""
    high_risk_area: FloatArray
    targets: FloatArray
    """This much counts against each of the terms' targets, by (target, year)."""
    cost_to_target: FloatArray
    """Mending all that is off target costs this, by (corrective or preventive, year)."""
    works_spend: FloatArray
    """This is paid for works, by (corrective or preventive, year)."""
    setup_spend: FloatArray
    named_spend: FloatArray
    """This is paid each year for the named works, each at price × chance."""
    present_cost: float
    structures: FloatArray
    """This many structures have works in each year."""
    works: NamedWorks
    unfunded_urgent: IntArray
    rules: Sequence[Rule]
    """Each cohort's rule gives the action (-1 for none) by (year, state, component)."""
    shares: Sequence[FloatArray]
    """Each cohort's shares are the probability of each (year, state, component) after the works."""

    @property
    def exposure(self) -> float:
        return float(self.exposure_by_year.sum())

    @property
    def high_risks(self) -> FloatArray:
        return np.asarray(self.bands[HIGH_BAND])

    @property
    def spend(self) -> FloatArray:
        return np.asarray(self.works_spend.sum(axis=0) + self.setup_spend)

    @property
    def provision(self) -> FloatArray:
        """The spend on needs that have not appeared yet."""
        return np.maximum(self.works_spend.sum(axis=0) - self.named_spend, 0)


def bands_of(criticality: np.ndarray, setting: Setting) -> IntArray:
    return setting.objective.bands(criticality)


def describe(problem: Problem, rules: Sequence[Rule]) -> Programme:
    setting, accounts = problem.setting, problem.setting.accounts
    parts = [
        _sums(problem, choices, rule) for choices, rule in zip(problem.stock, rules, strict=True)
    ]
    totals = {name: np.sum([sums[name] for sums, *_ in parts], axis=0).T for name in parts[0][0]}
    chance = np.hstack([chance for _, chance, _ in parts])
    structures = chance_of_any(chance, problem.members).sum(axis=1)
    works_spend = np.einsum("lpt,lty->py", totals.pop("ordered"), accounts.payments)
    setup_spend = structures * accounts.setup_costs
    works = name_works(problem, rules)
    urgent = setting.components[joined(problem.cohorts, "urgent", False)]
    return Programme(
        objective=columns_of(problem, rules).total_objective,
        works_spend=works_spend,
        setup_spend=setup_spend,
        named_spend=(works.price * works.chance) @ accounts.payments[works.large, works.step],
        present_cost=float((works_spend.sum(axis=0) + setup_spend) @ accounts.present_worth),
        structures=structures,
        works=works,
        unfunded_urgent=np.setdiff1d(urgent, works.component),
        rules=rules,
        shares=[shares for *_, shares in parts],
        **totals,
    )


def _sums(
    problem: Problem, choices: Choices, rule: Rule
) -> tuple[dict[str, FloatArray], FloatArray, FloatArray]:
    """Return one cohort's totals with the year first, its chance of works, and its shares."""
    setting, positions = problem.setting, choices.positions
    targets = problem.side_constraints[: len(setting.terms.targets)]
    years, chance, shares = [], [], []
    for step, (_, after, done) in enumerate(follow(choices, rule)):
        year = choices.years[step]
        backlog = cost_to_target(
            choices.cohort, positions, setting, choices.cohort.law.indicators(step)
        )
        sums = {
            "exposure_by_year": np.vdot(after, year.criticality),
            "bands": np.bincount(
                bands_of(year.criticality, setting).ravel(), after.ravel(), HIGH_BAND + 1
            ),
            "high_risk_area": np.vdot(after, year.high * setting.area[positions]),
            "targets": [
                np.vdot(after, target.counted(year) * target.weight[positions])
                for target in targets
            ],
            "cost_to_target": np.tensordot(backlog, after) * setting.accounts.inflation[step],
            "ordered": by_kind(choices, year, done, len(setting.accounts.payments)).sum(axis=2),
        }
        years.append(sums)
        chance.append(done.sum(axis=0))
        shares.append(own_shares(choices.cohort.law, after))
    totals = {name: np.array([sums[name] for sums in years], dtype=float) for name in years[0]}
    return totals, np.array(chance), np.array(shares)
