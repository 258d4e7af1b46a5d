"""Jobs are paid in order of priority until the limits are reached."""

from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from models_engine.programme.accounts import Accounts
from models_engine.programme.outcomes import NEARLY_SURE

SPEND_TOLERANCE = 1e-12


def _is_first(group: IntArray) -> BoolArray:
    is_first = np.ones(len(group), dtype=bool)
    is_first[1:] = group[1:] != group[:-1]
    return is_first


def running_totals(values: FloatArray, group: IntArray) -> FloatArray:
    """Return cumulative sums that start again with each group; the groups must be in order."""
    totals = values.cumsum(axis=0)
    if not len(group) or group[0] == group[-1]:
        return totals
    firsts = np.flatnonzero(_is_first(group))
    lengths = np.append(firsts[1:], len(group)) - firsts
    return np.asarray(totals - np.repeat(totals[firsts] - values[firsts], lengths, axis=0))


def totals_by(values: FloatArray, key: IntArray) -> FloatArray:
    """Return cumulative sums within each key's values, for keys in any order."""
    order = np.argsort(key, kind="stable")
    totals = np.empty(len(key))
    totals[order] = running_totals(values[order], key[order])
    return totals


@dataclass(frozen=True)
class Jobs:
    """These jobs ask to be paid, in order of priority."""

    position: IntArray
    uses: FloatArray
    """What each job uses, without the set-up, is shaped (job, open row)."""
    chance: FloatArray
    """It is under 1 for a need that may not arise, whose `uses` are then expectations."""


class BudgetTracker:
    """The tracker knows what is left of the limits, and which sites are open."""

    def __init__(self, accounts: Accounts, site: IntArray, centre: IntArray) -> None:
        self.accounts, self._site, self._centre = accounts, site, centre
        self._sites = int(site.max()) + 1
        self._coupled = accounts.couples_components
        self.left = accounts.limits * (1 + SPEND_TOLERANCE)
        """What is left of the limits is shaped (centre, row)."""

    def open_year(self, step: int, held: FloatArray) -> None:
        """Start a year, keeping back `held`, by (centre, row), for works that are due later."""
        job_uses, site_uses = self.accounts.job_uses[:, :, step], self.accounts.site_uses[step]
        self.rows = np.flatnonzero(job_uses.any(axis=(0, 1)) | (site_uses > 0))
        self._job_uses, self._site_uses = job_uses[..., self.rows], site_uses[self.rows]
        self._held = held[:, self.rows]
        if self._coupled:
            self._chance = np.zeros(len(self._site))
            self._log_closed = np.zeros(self._sites)

    def uses_of(self, preventive: ByteArray, large: ByteArray) -> FloatArray:
        """Return what each job uses for one unit of its price, shaped (job, open row)."""
        kind = preventive * self._job_uses.shape[1] + large
        return self._job_uses.reshape(-1, len(self.rows)).take(kind, axis=0)

    def _fit(self, uses: FloatArray, centre: IntArray) -> BoolArray:
        fits = uses <= self.room().take(centre, axis=0)
        return fits[:, 0] if len(self.rows) == 1 else np.asarray(fits.all(axis=1))

    def room(self) -> FloatArray:
        """Return what may still be spent this year, shaped (centre, open row)."""
        return np.maximum(self.left[:, self.rows] - self._held, 0)

    def pay_all(self, jobs: Jobs) -> None:
        """Pay for all the jobs, whether or not they fit."""
        everything = np.arange(len(jobs.position))
        self._pay(jobs, everything, self._centre[jobs.position])

    def pay_in_order(self, jobs: Jobs, skip_misfits: bool = True) -> BoolArray:
        """Return which jobs are paid; one that does not fit is skipped, or ends the list."""
        centre = self._centre[jobs.position]
        paid = self._pay_whole_centres(jobs, centre)
        waiting = np.flatnonzero(~paid)
        if skip_misfits and not self._coupled:
            waiting = waiting[self._fit(jobs.uses.take(waiting, axis=0), centre.take(waiting))]
        narrow = centre.take(waiting).astype(np.min_scalar_type(len(self.left)))
        waiting = waiting.take(np.argsort(narrow, kind="stable"))
        while len(waiting):
            own = centre[waiting]
            running = running_totals(self._uses(jobs, waiting, in_turn=True), own)
            fits = self._fit(running, own)
            paid[waiting[fits]] = True
            self._pay(jobs, waiting[fits], own[fits])
            if not skip_misfits:
                break
            waiting, own = waiting[~fits], own[~fits]
            could_fit = self._fit(self._uses(jobs, waiting, in_turn=False), own)
            waiting = waiting[could_fit & ~_is_first(own)]
        return paid

    def _pay_whole_centres(self, jobs: Jobs, centre: IntArray) -> BoolArray:
        """Where all the jobs of a centre fit, their order does not matter."""
        if self._coupled:
            return np.zeros(len(centre), dtype=bool)
        totals = np.column_stack(
            [np.bincount(centre, uses, len(self.left)) for uses in jobs.uses.T]
        )
        fits = np.asarray((totals <= self.room()).all(axis=1))
        self.left[:, self.rows] -= totals * fits[:, None]
        return fits.take(centre)

    def _uses(self, jobs: Jobs, which: IntArray, in_turn: bool) -> FloatArray:
        if not self._coupled:
            return jobs.uses.take(which, axis=0)
        return jobs.uses[which] + self._openings(jobs, which, in_turn)[0][:, None] * self._site_uses

    def _keys(self, jobs: Jobs, which: IntArray) -> tuple[IntArray, IntArray]:
        position = jobs.position[which]
        return position, self._site[position]

    def _openings(
        self, jobs: Jobs, which: IntArray, in_turn: bool
    ) -> tuple[FloatArray, FloatArray]:
        """Return what each job adds to the chance that its site is open, and to log P(closed)."""
        component, site = self._keys(jobs, which)
        chance = jobs.chance[which]
        after = self._chance[component] + (totals_by(chance, component) if in_turn else chance)
        before = np.minimum(after - chance, NEARLY_SURE)
        closing = np.log1p(-np.minimum(after, NEARLY_SURE)) - np.log1p(-before)
        earlier = totals_by(closing, site) - closing if in_turn else 0
        openings = np.exp(self._log_closed[site] + earlier) * -np.expm1(closing)
        return openings.round(9), closing

    def _pay(self, jobs: Jobs, which: IntArray, centre: IntArray) -> None:
        uses = jobs.uses.take(which, axis=0)
        if self._coupled:
            openings, closing = self._openings(jobs, which, in_turn=True)
            component, site = self._keys(jobs, which)
            np.add.at(self._chance, component, jobs.chance[which])
            np.add.at(self._log_closed, site, closing)
            uses = uses + openings[:, None] * self._site_uses
        for row, column in zip(self.rows, uses.T, strict=True):
            self.left[:, row] -= np.bincount(centre, column, len(self.left))
