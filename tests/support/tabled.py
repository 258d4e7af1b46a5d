"""A generated problem with nothing of bridges: machines, each with a table of overhaul plans."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from models_engine.optimisation import generation
from models_engine.optimisation.columns import Columns, NumberedOracle
from models_engine.optimisation.constraints import Envelope
from models_engine.optimisation.rows import RowKind

IDLE = 0


class Machines:
    """Plan 0 does nothing; every other is one of three overhauls in one year.

    Yearly amounts are shaped (year, plan, machine).
    """

    def __init__(self, count, years, seed, centres=1):
        random = np.random.default_rng(seed)
        self.count, self.years = count, years
        self.size = random.lognormal(0, 0.8, count)
        self.centre = np.arange(count) * centres // count
        when = np.append(years, np.repeat(np.arange(years), 3))[:, None]
        depth = np.append(0, np.tile([0.3, 0.6, 0.95], years))[:, None]
        self.is_light = depth[:, 0] < 0.5
        year = np.arange(years)[:, None, None]
        wear = random.beta(1, 6, count) + random.uniform(0, 0.04, count) * year
        left = wear * (1 - depth * (year >= when) * 0.97 ** (year - when))
        self.worn = self.size * np.minimum(left, 1)
        self.loss = (self.worn * random.uniform(5, 50, count)).sum(axis=0)
        self.stops = (year == when) * np.ones(count)
        rate = random.uniform(0.6, 1.4, (len(depth), count))
        self.spend = self.stops * (2e4 + 1e5 * depth**1.5 * self.size * rate)

    def amounts(self, family):
        """Return what each plan adds to a family's yearly amount, and which plans add it."""
        if family.kind != RowKind.BUDGET:
            return (self.stops if family.kind == RowKind.CAP else self.worn), True
        return self.spend, self.centre == family.name.centre


class TableOracle(NumberedOracle):
    """With two envelopes the second pays the light overhauls. "sound" counts what is not worn."""

    def __init__(self, machines, rows):
        self.machines, self.rows, self.tables = machines, rows, {}
        is_split = Envelope(0, 1) in rows.families
        for family in rows:
            amounts, counts = machines.amounts(family)
            if family.name == "sound":
                amounts = machines.size - amounts
            if is_split and family.kind == RowKind.BUDGET:
                counts = counts & (machines.is_light == family.name.number)[:, None]
            self.tables[family.name] = amounts, np.broadcast_to(counts, machines.loss.shape)

    def best_plans(self, duals):
        priced = self.machines.loss.copy()
        for name, (amounts, counts) in self.tables.items():
            priced += np.tensordot(self.rows.yearly_duals(name, duals), amounts, 1) * counts
        return priced.argmin(axis=0)

    def columns(self, plans):
        units = np.arange(len(plans))
        columns = Columns.zeros(len(self.rows), len(plans))
        columns.objective[:] = self.machines.loss[plans, units]
        for name, (amounts, counts) in self.tables.items():
            own = amounts[:, plans, units] * counts[plans, units]
            columns.uses[self.rows[name]] = self.rows.coefficients(name, own)
        return columns

    def worst_objective(self):
        return self.machines.loss.max(axis=0).sum()

    def idle(self):
        return np.full(self.machines.count, IDLE)


def full_model(machines, limited, is_whole=False):
    """Give HiGHS every plan at once; `limited` pairs (plan, machine) coefficients with a limit."""
    plans = len(machines.loss)
    return linprog(
        machines.loss.ravel(),
        np.array([coefficients.ravel() for coefficients, _ in limited]),
        [limit for _, limit in limited],
        sparse.kron(np.ones((1, plans)), sparse.eye(machines.count)),
        np.ones(machines.count),
        integrality=int(is_whole),
    )


def cut_pricing_short(monkeypatch, stop):
    """End column generation after one round, on its limit or on a master problem that fails."""
    if stop == generation.Stop.OUT_OF_ROUNDS:
        monkeypatch.setattr(generation, "MOST_ROUNDS", 1)
        return

    class FailingMaster(generation.RestrictedMaster):
        solves = 0

        def solve(self, seconds):
            self.solves += 1
            return super().solve(seconds) if self.solves == 1 else None

    monkeypatch.setattr(generation, "RestrictedMaster", FailingMaster)
