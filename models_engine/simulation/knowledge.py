"""An owner learns grades only at inspections, and its works follow after a lead time."""

from collections.abc import Iterable, Sequence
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

    @property
    def leads(self) -> tuple[int, int]:
        return self.preventive_lead_years, self.corrective_lead_years


class KnownLevels:
    """These are the levels from which each year's works are ordered, in one batch of futures."""

    def __init__(
        self,
        inspections: BoolArray,
        leads: Iterable[int],
        beliefs: Sequence[tuple[slice, Belief]],
    ) -> None:
        """`inspections` are shaped (year, component), and each belief covers a span of them."""
        self._inspections, self._beliefs, self._step = inspections, beliefs, 0
        distinct = sorted(set(leads))
        ends = np.cumsum([lead + 1 for lead in distinct], dtype=np.int64).tolist()
        self._first_slot = dict(zip(distinct, [0, *ends], strict=False))
        self.levels = np.zeros((max(ends, default=0), inspections.shape[1], BATCH), dtype=np.int8)
        """Each lead time has a slot for this year, and one for each year already prepared."""
        for lead in distinct:
            for step in range(lead):
                self._expect(lead, step)

    def slot(self, lead: int) -> int:
        """Return the place in `levels` of what this year's works know, given their lead time."""
        return self._first_slot[lead] + self._step % (lead + 1)

    def at(self, lead: int) -> ByteArray:
        return np.asarray(self.levels[self.slot(lead)])

    def open_year(self, level: ByteArray, step: int) -> None:
        """Make this year's inspections, which find the true `level`."""
        self._step = step
        for span, belief in self._beliefs:
            belief.inspect(level[span], self._inspections[step, span], step)
        for lead in self._first_slot:
            if step + lead < len(self._inspections):
                self._expect(lead, step + lead)

    def renew(self, cohort: int, works: Renewals, step: int) -> None:
        """Learn what works have left, and drop what was being prepared for those components."""
        span, belief = self._beliefs[cohort]
        belief.renew(works, step)
        cells = (span.start + works.component) * BATCH + works.future
        for level in self.levels:
            level.ravel()[cells] = works.level

    def _expect(self, lead: int, step: int) -> None:
        level = self.levels[self._first_slot[lead] + step % (lead + 1)]
        for span, belief in self._beliefs:
            belief.expect(level[span], step)
