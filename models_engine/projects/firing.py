"""When plans fire, and in which states the works then find the parts.

Parts age independently, so "no part has shown the trigger, and all are eligible" is a product
over the parts, and "fires in this year" is the difference of two such products. A *term* is one
product: a vector of state chances for each part, which need not add up to 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.projects.blocks import Block
from models_engine.projects.portfolio import Treatment
from models_engine.risk.criticality import ROUNDING

FIRST, LATER = 0, 1
"""The two events of a year: a plan fires in its first year, or it had started earlier."""
FIRM = 0
"""The option that waits for nothing. Each trigger's option follows it, in order."""


@dataclass(frozen=True)
class Firing:
    """The events of one year, as signed sums of terms."""

    terms: FloatArray
    """By (part, unit, term, state)."""
    signs: FloatArray
    """By (event, option, term)."""

    @cached_property
    def masses(self) -> FloatArray:
        """Each part's total chance, by (part, unit, term)."""
        return np.asarray(self.terms @ np.ones(self.terms.shape[-1]))

    def combine(self, by_term: FloatArray) -> FloatArray:
        """Turn amounts by (unit, term, amount) into amounts by (event, option, unit, amount)."""
        return np.tensordot(self.signs, by_term, axes=(2, 1))

    def chance(self) -> FloatArray:
        """Return the chance of each event, by (event, option, unit)."""
        return np.maximum(self.signs @ self.masses.prod(axis=0).T, 0)

    @cached_property
    def marginals(self) -> FloatArray:
        """Each part's terms, times the product of the other parts' masses."""
        others = self.masses.prod(axis=0) / np.where(self.masses > 0, self.masses, 1)
        return np.asarray(self.terms * others[..., None])

    def cost(self, prices: FloatArray) -> FloatArray:
        """Turn prices by (part, unit, state, account) into (event, option, unit, account)."""
        return np.maximum(self.combine((self.marginals @ prices).sum(axis=0)), 0)


def firings(block: Block, treatment: Treatment, triggers: Sequence[float]) -> list[Firing]:
    """Return each year's events, for the firm option and for each of the triggers.

    A trigger that an inspection has shown stays met, even under a law that lets parts improve.
    """
    steps, lead = block.portfolio.steps, treatment.lead_years
    limits = np.array([np.inf, *triggers])[:, None] - ROUNDING
    is_below = block.indicators(block.grade[:steps])[..., None, :] < limits
    is_in_range = block.in_range(treatment, block.grade[:steps])[..., None, :]
    is_known_below = block.indicators(block.known)[..., None] < limits
    is_known_in_range = block.in_range(treatment, block.known)[..., None]
    is_modelled = block.is_modelled[..., None, None]
    is_inspected = block.is_inspected[..., None, None]

    # The rows are: the firm option's term, then eligible and untriggered, then only untriggered.
    waiting = block.initial[..., None, :] * (is_known_below[0] | is_modelled)
    rows = [block.initial[..., None, :], waiting * (is_known_in_range[0] | is_modelled), waiting]
    shares, count = np.concatenate(rows, axis=2), len(limits)
    uninformed, informed = [], []
    for step in range(steps):
        shares = shares @ block.transition if step else shares
        firm, eligible, waiting = np.split(shares, [1, 1 + count], axis=2)
        is_seen = is_inspected[step]
        previous = np.where(is_seen, waiting * is_in_range[step], eligible)
        is_kept = is_below[step] | ~is_seen
        informed.append(np.concatenate([firm, previous * is_kept, previous[:, :, 1:]], axis=2))
        shares = np.concatenate([firm, previous * is_kept, waiting * is_kept], axis=2)
    unseen = np.concatenate([rows[0], rows[1], rows[1][:, :, 1:]], axis=2)
    for step in range(min(lead, steps)):
        uninformed.append(unseen @ block.transition if step else unseen)
        unseen = uninformed[-1]
    delay = np.linalg.matrix_power(block.transition, lead)

    yearly = []
    for step in range(steps):
        terms = uninformed[step] if step < lead else informed[step - lead] @ delay
        if block.is_modelled.any():
            is_untriggered = [is_known_below[step], is_known_below[max(step - 1, 0)][:, :, 1:]]
            is_kept = np.concatenate(is_untriggered, axis=2) & is_known_in_range[step]
            terms = np.concatenate(
                [terms[:, :, :1], terms[:, :, 1:] * (is_kept | ~is_modelled)], axis=2
            )
        yearly.append(_without_idle_terms(terms, len(triggers)))
    return yearly


def _without_idle_terms(terms: FloatArray, triggers: int) -> Firing:
    """The terms are: firm, eligible, each trigger unmet now, and each unmet a year earlier."""
    signs = np.zeros((2, 1 + triggers, terms.shape[2]))
    options, unmet = 1 + np.arange(triggers), 2 + np.arange(triggers)
    signs[FIRST, FIRM, 0] = signs[FIRST, options, 1] = 1
    signs[:, options, unmet] = -1
    signs[LATER, options, unmet + triggers] = 1
    for term, twin in [
        (1, 0),
        *((trigger_row + triggers, trigger_row) for trigger_row in range(2, 2 + triggers)),
    ]:
        if np.array_equal(terms[:, :, term], terms[:, :, twin]):
            signs[..., twin] += signs[..., term]
            signs[..., term] = 0
    is_possible = (terms @ np.ones(terms.shape[-1])).all(axis=0).any(axis=0)
    is_used = is_possible & signs.any(axis=(0, 1))
    return Firing(terms[:, :, is_used], signs[..., is_used])
