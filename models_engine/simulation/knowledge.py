"""An owner learns grades only at inspections, and its works follow after a lead time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, ByteArray
from models_engine.sampling import BATCH, Belief, Renewals


@dataclass(frozen=True)
class Knowledge:
    """Works in year t know the inspections up to year t − lead, and what is known today."""

    inspections: BoolArray
    """Whether a component is rated is shaped (year, component), the cohorts side by side."""
    preventive_lead_years: int = 1
    corrective_lead_years: int = 2

    def __post_init__(self) -> None:
        if min(self.preventive_lead_years, self.corrective_lead_years) < 0:
            raise ValueError("A lead time cannot be negative.")


class KnownLevels:
    """These are the levels from which each year's works are ordered, in one batch of futures."""

    def __init__(self, knowledge: Knowledge, beliefs: Sequence[tuple[slice, Belief]]) -> None:
        self._inspections, self._beliefs = knowledge.inspections, beliefs
        self._leads = knowledge.preventive_lead_years, knowledge.corrective_lead_years
        self._ahead: dict[int, list[ByteArray]] = {lead: [] for lead in self._leads}
        """Each lead time has the levels expected this year, and in those already prepared."""
        shape = self._inspections.shape[1], BATCH
        for lead, years in self._ahead.items():
            years += [np.empty(shape, dtype=np.int8) for _ in range(lead + 1)]
            for step, level in enumerate(years[1:]):
                self._expect(level, step)

    @property
    def preventive(self) -> ByteArray:
        return self._ahead[self._leads[0]][0]

    @property
    def corrective(self) -> ByteArray:
        return self._ahead[self._leads[1]][0]

    def open_year(self, level: ByteArray, step: int) -> None:
        """Make this year's inspections, which find the true `level`."""
        for span, belief in self._beliefs:
            belief.inspect(level[span], self._inspections[step, span], step)
        for lead, years in self._ahead.items():
            years.append(years.pop(0))
            if step + lead < len(self._inspections):
                self._expect(years[-1], step + lead)

    def renew(self, cohort: int, works: Renewals, step: int) -> None:
        """Learn what works have left, and drop what was being prepared for those components."""
        span, belief = self._beliefs[cohort]
        belief.renew(works, step)
        cells = (span.start + works.component) * BATCH + works.future
        for years in self._ahead.values():
            for level in years:
                level.ravel()[cells] = works.level

    def _expect(self, level: ByteArray, step: int) -> None:
        for span, belief in self._beliefs:
            belief.expect(level[span], step)
