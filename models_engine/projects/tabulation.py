"""Builds the table of plans, block by block."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from models_engine.arrays import BoolArray, FloatArray
from models_engine.progress import Progress
from models_engine.projects.blocks import Block, Parts
from models_engine.projects.eligibility import is_eligible, may_receive
from models_engine.projects.expectations import Expectations, joint
from models_engine.projects.firing import FIRM, FIRST, LATER, Firing, firings
from models_engine.projects.measures import Bounds, Tally, class_bounds_of
from models_engine.projects.portfolio import Treatment, WorkType
from models_engine.projects.table import NEGLIGIBLE_CHANCE, PlanTable, by_first_year
from models_engine.projects.terms import ProjectTerms
from models_engine.projects.units import Units, banned_years, pinned_units
from models_engine.risk.criticality import ROUNDING


def envelope_of_work_types(terms: ProjectTerms) -> np.ndarray:
    """Return the envelope that pays each type of work: 0 is the only one, or the corrective."""
    is_preventive = np.arange(len(WorkType)) <= WorkType.PRESERVATION
    return (is_preventive & (terms.preventive_shares is not None)).astype(np.int64)


class _Admission:
    """Which plans may be considered at all, before their chances are known."""

    def __init__(self, parts: Parts, terms: ProjectTerms, units: Units) -> None:
        portfolio = parts.portfolio
        self.is_banned = banned_years(portfolio, terms, units)
        pinned = pinned_units(portfolio, terms, units)
        known = [portfolio.known_grades(step) for step in range(portfolio.steps)]
        self.is_open: list[BoolArray] = []
        """For each treatment, whether a plan may start, by (year, unit)."""
        self.is_firm: list[BoolArray] = []
        for treatment in portfolio.treatments:
            admits = may_receive(portfolio, treatment)[units.structure]
            admits &= (units.trade == treatment.trade) & bool(treatment.triggers)
            admits &= units.is_alone if treatment.replaces_structure else ~units.is_replaced
            admits[list(pinned)] = False
            is_ready = np.arange(portfolio.steps) >= treatment.lead_years - terms.notice_years
            is_due = np.array([is_eligible(portfolio, treatment, seen) for seen in known])
            self.is_open.append(admits & is_ready[:, None] & ~self.is_banned)
            self.is_firm.append(self.is_open[-1] & is_due[:, units.structure])
        for unit, pin in pinned.items():
            self.is_firm[pin.treatment][pin.step, unit] = True


def tabulate(
    parts: Parts, terms: ProjectTerms, units: Units, tallies: Sequence[Tally], progress: Progress
) -> tuple[PlanTable, FloatArray]:
    """Return the table of every allowed plan, and the tallies without works by (tally, unit)."""
    admission = _Admission(parts, terms, units)
    class_bounds = class_bounds_of(parts.portfolio, tallies)
    tables = [_empty_table(parts.portfolio.steps, len(tallies), envelope_of_work_types(terms))]
    without_works, done = np.zeros((len(tallies), len(units))), 0
    for block in parts.blocks(units, np.arange(len(units))):
        builder = _BlockTables(block, Bounds(block, class_bounds), tallies, terms, admission)
        tables.extend(builder.tables())
        without_works[:, block.units] = builder.without_works()
        done += len(block.units)
        progress(done / len(units))
    return PlanTable.joined(tables), without_works


def _empty_table(steps: int, tallies: int, envelopes: np.ndarray) -> PlanTable:
    numbers, flags = np.empty(0, dtype=np.int64), np.empty(0, dtype=bool)
    return PlanTable(
        unit=numbers,
        treatment=numbers,
        trigger=np.empty(0),
        is_firm=flags,
        is_standing=flags,
        is_allowed=np.empty((steps, 0), dtype=bool),
        changes=np.empty((tallies, steps, 0), dtype=np.float32),
        chance=np.empty((2, steps, 0), dtype=np.float32),
        cost=np.empty((envelopes.max() + 1, 2, steps, 0)),
        refirings=np.empty((envelopes.max() + 2, steps, steps, 0)),
    )


class _BlockTables:
    """The plans of one block. Until they are stored, arrays hold options as (option, unit)."""

    def __init__(
        self,
        block: Block,
        bounds: Bounds,
        tallies: Sequence[Tally],
        terms: ProjectTerms,
        admission: _Admission,
    ) -> None:
        self._block, self._admission = block, admission
        self._envelopes = envelope_of_work_types(terms)
        self._expectations = Expectations(block, bounds.readings())
        self._constants, self._weights = bounds.weights(tallies)

    def without_works(self) -> FloatArray:
        changes = self._tallied(self._block.initial[:, :, None], self._expectations.untreated[0])
        return np.asarray((self._constants + changes[:, 0]).T)

    def tables(self) -> Iterator[PlanTable]:
        """Yield a table for each treatment. Those that fire alike share their events."""
        treatments, units = self._block.portfolio.treatments, self._block.units
        alike = defaultdict(list)
        for number, treatment in enumerate(treatments):
            is_open, is_firm = self._admission.is_open[number], self._admission.is_firm[number]
            if is_open[:, units].any() or is_firm[:, units].any():
                ranges = frozenset(treatment.seen_ranges.items())
                alike[treatment.lead_years, tuple(treatment.triggers), ranges].append(number)
        for numbers in alike.values():
            first = treatments[numbers[0]]
            yearly = firings(self._block, first, first.triggers)
            chance = np.array([firing.chance() for firing in yearly])
            untreated = [
                self._tallied(firing.terms, expectation)
                for firing, expectation in zip(yearly, self._expectations.untreated, strict=False)
            ]
            for number in numbers:
                yield from self._treatment_tables(number, yearly, chance, untreated)

    def _tallied(self, terms: FloatArray, expectation: FloatArray) -> FloatArray:
        """Return the tallies that follow from some terms, by (unit, term, tally)."""
        return joint(terms, expectation) @ self._weights[:, -expectation.shape[-1] :]

    def _treatment_tables(
        self, number: int, yearly: list[Firing], chance: FloatArray, untreated: list[FloatArray]
    ) -> Iterator[PlanTable]:
        block, treatment = self._block, self._block.portfolio.treatments[number]
        is_allowed = self._allowed(number, chance)
        if not is_allowed.any():
            return
        prices = block.prices(treatment, self._envelopes)
        cost = np.array([firing.cost(price) for firing, price in zip(yearly, prices, strict=True)])
        treated = [
            firing.terms @ moves
            for firing, moves in zip(yearly, block.moves(treatment), strict=True)
        ]

        def changes_with(expectations: Iterator[FloatArray]) -> FloatArray:
            events = [
                firing.combine(self._tallied(terms, expectation) - before)
                for firing, terms, expectation, before in zip(
                    yearly, treated, expectations, untreated, strict=True
                )
            ]
            return by_first_year(np.array(events))

        changes = changes_with(
            self._expectations.after(treatment, step) for step in range(len(yearly))
        )
        yield self._stored(number, is_allowed, changes, chance, cost)
        if not (treatment.may_stand and len(block.cohort) == 1):
            return
        triggers = _triggers_of(treatment)
        for trigger in set(treatment.triggers):
            standing = self._expectations.standing(treatment, trigger, prices)
            flat = standing.refirings.reshape(*standing.refirings.shape[:3], -1)
            events = [
                firing.combine(terms[0] @ following)
                for firing, terms, following in zip(yearly, treated, flat, strict=True)
            ]
            refirings = by_first_year(np.array(events))
            refirings = refirings.reshape(*refirings.shape[:3], len(yearly), -1)
            refires = refirings[..., -1] > NEGLIGIBLE_CHANCE
            is_banned = self._admission.is_banned[:, block.units].T
            may_stand = is_allowed & refires.any(axis=-1) & ~(refires & is_banned).any(axis=-1)
            may_stand &= (triggers == trigger)[:, None]
            may_stand &= self._admission.is_open[number][:, None, block.units]
            changes = changes_with(iter(standing.expectations))
            yield self._stored(number, may_stand, changes, chance, cost, np.maximum(refirings, 0))

    def _allowed(self, number: int, chance: FloatArray) -> BoolArray:
        """Return the plans worth a column, by (first year, option, unit).

        A plan that cannot fire in its first year is the same as one that starts later.
        """
        block, admission = self._block, self._admission
        triggers = _triggers_of(block.portfolio.treatments[number])
        worst_known = block.indicators(block.known)[..., 0].max(axis=1)
        is_unmet = worst_known[:, None] < triggers[:, None] - ROUNDING
        is_possible = chance > NEGLIGIBLE_CHANCE
        clashes = is_possible & admission.is_banned[:, None, None, block.units]
        clashes[:, FIRST] = False
        is_allowed = is_unmet & is_possible[:, FIRST] & (by_first_year(clashes.astype(float)) == 0)
        is_allowed &= admission.is_open[number][:, None, block.units]
        is_allowed[:, FIRM] = admission.is_firm[number][:, block.units]
        return np.asarray(is_allowed)

    def _stored(
        self,
        number: int,
        is_allowed: BoolArray,
        changes: FloatArray,
        chance: FloatArray,
        cost: FloatArray,
        refirings: FloatArray | None = None,
    ) -> PlanTable:
        option, unit = np.nonzero(is_allowed.any(axis=0))
        steps = len(is_allowed)
        chance = chance[..., option, unit]
        chance[:, FIRST, option == FIRM] = 1
        chance[:, LATER, option == FIRM] = 0
        return PlanTable(
            unit=self._block.units[unit],
            treatment=np.full(len(unit), number),
            trigger=_triggers_of(self._block.portfolio.treatments[number])[option],
            is_firm=option == FIRM,
            is_standing=np.full(len(unit), refirings is not None),
            is_allowed=is_allowed[:, option, unit],
            changes=changes[:, option, unit].transpose(2, 0, 1).astype(np.float32, order="C"),
            chance=chance.transpose(1, 0, 2).astype(np.float32, order="C"),
            cost=np.ascontiguousarray(cost[:, :, option, unit].transpose(3, 1, 0, 2)),
            refirings=np.empty((cost.shape[-1] + 1, steps, steps, 0))
            if refirings is None
            else refirings[:, option, unit].transpose(3, 0, 2, 1),
        )


def _triggers_of(treatment: Treatment) -> FloatArray:
    """Return each option's trigger. The firm one has the mildest, which is met already."""
    return np.array([min(treatment.triggers, default=1), *treatment.triggers], dtype=float)
