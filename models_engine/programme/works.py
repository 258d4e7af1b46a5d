"""A rule read as a list: the works that follow if each component is in its most likely state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.programme.choices import WAIT, Choices, Rule, suits
from models_engine.programme.outcomes import follow
from models_engine.programme.problem import CEILING, Problem
from models_engine.programme.terms import Duty


@dataclass(frozen=True)
class NamedWorks:
    """Each array has one entry a job. `action` counts within the component's cohort."""

    component: IntArray
    step: IntArray
    action: IntArray
    duty: IntArray
    large: IntArray
    criticality_before: IntArray
    criticality_after: IntArray
    eases: IntArray
    """Bit n is set if the job counts towards target n, and the next bit if it ends a high risk."""
    price: FloatArray
    chance: FloatArray
    """With this probability, the component is then in a state for which the rule orders the job."""
    indicator: FloatArray
    removed: FloatArray
    """This job alone removes this much weighted exposure, up to the end and after it."""
    dearer_next_year: FloatArray
    """Waiting a year adds this to the job's expected price; it is NaN in the last year."""

    def __len__(self) -> int:
        return len(self.component)


WHOLE_FIELDS = 8
NOTICEABLE = 0.05
"""A job eases a limit if it lowers the chance of counting against it by more than this."""


def name_works(problem: Problem, rules: Sequence[Rule]) -> NamedWorks:
    empty = [np.empty(0, dtype=np.int64)] * WHOLE_FIELDS
    parts = [NamedWorks(*empty, *[np.empty(0)] * (len(NamedWorks.__annotations__) - WHOLE_FIELDS))]  # type: ignore[arg-type]
    for choices, rule in zip(problem.stock, rules, strict=True):
        if (rule != WAIT).any():
            parts.extend(_named(problem, choices, rule))
    fields = {name: np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])}
    order = np.lexsort((fields["component"], fields["step"]))
    return NamedWorks(**{name: values[order] for name, values in fields.items()})


def left_alone(choices: Choices, yearly: Sequence[FloatArray]) -> list[FloatArray]:
    """Return each year's sum of `yearly` from then on without works, by (state, component)."""
    sums = [yearly[-1]]
    for values in reversed(yearly[:-1]):
        sums.insert(0, values + choices.cohort.law.expect(sums[0]))
    return sums


def _named(problem: Problem, choices: Choices, rule: Rule) -> Iterator[NamedWorks]:
    to_come = left_alone(choices, [year.loss for year in choices.years])
    counts = _counts_to_come(problem, choices)
    for step, (before, _, done) in enumerate(follow(choices, rule)):
        year, duty = choices.years[step], problem.setting.duty[step, choices.positions]
        indicators, waited = choices.cohort.law.indicators(step), _price_if_waited(choices, step)
        # Works that are due are named even where the likeliest state needs none.
        named = np.where((duty >= Duty.URGENT) & (rule[step] == WAIT), 0, before)
        likeliest = np.where(named.any(axis=0), named.argmax(axis=0), -1)
        for move in year.moves:
            ordered = (rule[step, move.source] == move.action) & move.allowed
            columns = np.flatnonzero((likeliest == move.source) & ordered)
            source, target = (move.source, columns), (move.target, columns)
            eases = [count[step][source] - count[step][target] > NOTICEABLE for count in counts]
            yield NamedWorks(
                component=choices.cohort.components[columns],
                step=np.full(len(columns), step),
                action=np.full(len(columns), move.action),
                duty=duty[columns].astype(np.int64),
                large=year.large[move.action, columns].astype(np.int64),
                criticality_before=year.criticality[source].astype(np.int64),
                criticality_after=year.criticality[target].astype(np.int64),
                eases=2 ** np.arange(len(counts)) @ np.array(eases),
                price=year.price[move.action, columns],
                chance=done[move.action, columns],
                indicator=indicators[source],
                removed=to_come[step][source] - to_come[step][target],
                dearer_next_year=waited[source] - year.price[move.action, columns],
            )


def _counts_to_come(problem: Problem, choices: Choices) -> list[list[FloatArray]]:
    years = list(enumerate(choices.years))
    counts = [
        [
            constraint.counted(year)
            * (constraint.weight[choices.positions] > 0)
            * (step >= constraint.first_step)
            for step, year in years
        ]
        for constraint in problem.side_constraints
        if constraint.target != CEILING
    ]
    counts.append([year.high for _, year in years])
    return [
        left_alone(choices, [count.astype(np.float32) for count in yearly]) for yearly in counts
    ]


def _price_if_waited(choices: Choices, step: int) -> FloatArray:
    """Return the expected price of the first suitable action a year later: (state, component)."""
    if step + 1 == len(choices.years):
        return np.full(choices.initial_shares.shape, np.nan)
    indicators = choices.cohort.law.indicators(step + 1)
    price = np.zeros(indicators.shape)
    for number, action in reversed(list(enumerate(choices.cohort.actions))):
        price = np.where(suits(action, indicators), choices.years[step + 1].price[number], price)
    return choices.cohort.law.expect(price)
