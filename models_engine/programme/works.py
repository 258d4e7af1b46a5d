"""A rule read as a list: the works that follow if each component is in its most likely state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.programme.choices import Choices, Rule
from models_engine.programme.outcomes import follow


@dataclass(frozen=True)
class NamedWorks:
    """One entry a job. `action` counts within the actions of the component's cohort."""

    component: IntArray
    step: IntArray
    action: IntArray
    price: FloatArray
    chance: FloatArray
    """The probability that the component is then in a state for which the rule orders this job."""
    indicator: FloatArray
    criticality_before: FloatArray
    criticality_after: FloatArray
    imposed: BoolArray

    def __len__(self) -> int:
        return len(self.component)

    def expected_cost_by_year(self, steps: int) -> FloatArray:
        return np.bincount(self.step, self.price * self.chance, minlength=steps).astype(float)


def name_works(stock: Sequence[Choices], rules: Sequence[Rule]) -> NamedWorks:
    whole, real = np.empty(0, dtype=np.int64), np.empty(0)
    parts = [NamedWorks(whole, whole, whole, real, real, real, real, real, whole.astype(bool))]
    for choices, rule in zip(stock, rules, strict=True):
        parts.extend(_named(choices, rule))
    fields = {name: np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])}
    order = np.lexsort((fields["component"], fields["step"]))
    return NamedWorks(**{name: values[order] for name, values in fields.items()})


def _named(choices: Choices, rule: Rule) -> Iterator[NamedWorks]:
    for step, (before, _, _) in enumerate(follow(choices, rule)):
        year = choices.years[step]
        indicators = choices.cohort.law.indicators(step)
        likeliest = before.argmax(axis=0)
        for move in year.moves:
            ordered = rule[step] == move.action
            columns = np.flatnonzero((likeliest == move.source) & ordered[move.source])
            imposed = np.zeros(len(likeliest), dtype=bool) if move.imposed is None else move.imposed
            yield NamedWorks(
                component=choices.cohort.components[columns],
                step=np.full(len(columns), step),
                action=np.full(len(columns), move.action),
                price=move.price[columns],
                chance=(before[:, columns] * ordered[:, columns]).sum(axis=0),
                indicator=indicators[move.source, columns],
                criticality_before=year.criticality[move.source, columns],
                criticality_after=year.criticality[move.target, columns],
                imposed=imposed[columns],
            )
