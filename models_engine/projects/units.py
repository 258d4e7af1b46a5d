"""The units of the optimiser: the parts of one trade on one structure, which get one plan."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, IntArray
from models_engine.projects.eligibility import (
    is_eligible,
    treats_urgent_part,
    urgent_parts,
    with_any,
)
from models_engine.projects.portfolio import Portfolio
from models_engine.projects.terms import OrderFault, Pin, PinError, ProjectTerms


@dataclass(frozen=True)
class Units:
    """Units in order of structure, and their parts in order of unit."""

    structure: IntArray
    trade: IntArray
    is_replaced: BoolArray
    """The unit holds all the trades of its structure, and can only be replaced."""
    first_part: IntArray
    """Where each unit's parts start, followed by the number of parts."""
    cohort: IntArray
    part: IntArray
    """With `cohort`, which part this is."""

    def __len__(self) -> int:
        return len(self.structure)

    @property
    def sizes(self) -> IntArray:
        """The number of parts in each unit."""
        return np.diff(self.first_part)

    @property
    def is_alone(self) -> BoolArray:
        """Whether each unit is the only one of its structure."""
        return np.asarray(np.bincount(self.structure)[self.structure] == 1)

    def of_structure(self, structure: int) -> range:
        """Return the numbers of a structure's units."""
        return range(*np.searchsorted(self.structure, [structure, structure + 1]))

    def largest(self, by_cohort: Sequence[np.ndarray]) -> np.ndarray:
        """Return each unit's largest value, from one array for each cohort with an entry a part."""
        starts = np.cumsum([0, *map(len, by_cohort)])
        values = np.concatenate(by_cohort)[starts[self.cohort] + self.part]
        return np.maximum.reduceat(values, self.first_part[:-1])


def gather_units(portfolio: Portfolio, replacing_trade: IntArray | None = None) -> Units:
    """Group the parts. Where `replacing_trade` is not -1, a structure's parts all join that one."""
    sizes = [len(cohort.structure) for cohort in portfolio.cohorts]
    structure = np.concatenate([cohort.structure for cohort in portfolio.cohorts])
    trade = np.repeat([cohort.trade for cohort in portfolio.cohorts], sizes)
    joined = np.full(len(structure), -1) if replacing_trade is None else replacing_trade[structure]
    trade = np.where(joined < 0, trade, joined)
    key = structure * len(portfolio.trades) + trade
    order = np.argsort(key, kind="stable")
    firsts = np.unique(key[order], return_index=True)[1]
    return Units(
        structure=structure[order[firsts]],
        trade=trade[order[firsts]],
        is_replaced=joined[order[firsts]] >= 0,
        first_part=np.append(firsts, len(order)),
        cohort=np.repeat(np.arange(len(sizes)), sizes)[order],
        part=np.concatenate([np.arange(size) for size in sizes])[order],
    )


def planning_units(portfolio: Portfolio, terms: ProjectTerms) -> Units:
    """Return the units, with one alone for each structure that is to be replaced."""
    replacing_trade = np.full(len(portfolio.area), -1)
    if terms.urgent_first:
        seen = portfolio.known_grades(0)
        can_be_mended = np.zeros(len(portfolio.area), dtype=bool)
        for treatment in portfolio.treatments:
            serves = is_eligible(portfolio, treatment, seen)
            serves &= treats_urgent_part(portfolio, treatment, seen)
            if treatment.replaces_structure:
                replacing_trade[serves] = treatment.trade
            else:
                can_be_mended |= serves
        apart = gather_units(portfolio)
        replacing_trade[can_be_mended] = -1
        replacing_trade[apart.structure[apart.is_alone]] = -1
    replacing_trade[[pin.structure for pin in terms.pins]] = -1
    for pin in terms.pins:
        if (treatment := portfolio.treatments[pin.treatment]).replaces_structure:
            replacing_trade[pin.structure] = treatment.trade
    return gather_units(portfolio, replacing_trade)


def urgent_units(portfolio: Portfolio, units: Units) -> BoolArray:
    """Return which units hold a part that is urgent today."""
    return units.largest(
        [urgent_parts(cohort, cohort.known_grades(0)) for cohort in portfolio.cohorts]
    )


def banned_years(portfolio: Portfolio, terms: ProjectTerms, units: Units) -> BoolArray:
    """Return where works are forbidden, by (year, unit)."""
    is_banned = np.zeros((portfolio.steps, len(units)), dtype=bool)
    for ban in terms.bans:
        for unit in units.of_structure(ban.structure):
            if ban.trade in (None, units.trade[unit]) or units.is_replaced[unit]:
                is_banned[slice(None) if ban.step is None else ban.step, unit] = True
    return is_banned


def pinned_units(portfolio: Portfolio, terms: ProjectTerms, units: Units) -> dict[int, Pin]:
    """Return the pin of each unit that has one, or raise a PinError."""
    is_banned = banned_years(portfolio, terms, units)
    has_part = [
        with_any(
            portfolio,
            (
                (cohort, np.ones(len(cohort.structure), dtype=bool))
                for number, cohort in enumerate(portfolio.cohorts)
                if number in treatment.effects or treatment.replaces_structure
            ),
        )
        for treatment in portfolio.treatments
    ]
    pinned: dict[int, Pin] = {}
    for pin in terms.pins:
        if not has_part[pin.treatment][pin.structure]:
            raise PinError(pin, OrderFault.NO_PART)
        trade = portfolio.treatments[pin.treatment].trade
        unit = next(
            unit
            for unit in units.of_structure(pin.structure)
            if units.trade[unit] == trade or units.is_replaced[unit]
        )
        if unit in pinned:
            raise PinError(pin, OrderFault.TWICE)
        if is_banned[pin.step, unit]:
            raise PinError(pin, OrderFault.BANNED)
        pinned[unit] = pin
    return pinned
