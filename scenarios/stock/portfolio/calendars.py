"""The years in which each structure's parts will be rated, from its own inspection calendar."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from bridgeapp.networks.models import Network
from inventory import histories
from inventory.schedule import intervals_of, last_inspections
from models_engine.arrays import BoolArray, FloatArray, IntArray
from scenarios.stock.kind_stock import KindStock


def inspection_years(last_year: FloatArray, months: FloatArray, years: range) -> BoolArray:
    """Return whether an inspection falls due, by (year, structure), from decimal years.

    One that is due before the first year counts in it, as does a structure's very first.
    """
    last_year = np.where(np.isnan(last_year), years[0] - months / 12, last_year)
    # The last instant of each year, so that 1 January belongs to the year that it opens.
    ends = np.array(years)[:, None] + 1 - histories.HALF_A_DAY
    done = np.maximum(np.floor((ends - last_year) * 12 / months), 0)
    return np.asarray(np.diff(done, axis=0, prepend=0) > 0)


class Calendars:
    """The calendars of some structures, for inspections of any type and for detailed ones."""

    def __init__(self, network: Network, structure_ids: IntArray, years: range) -> None:
        intervals, structures = intervals_of(network), network.structures.all()
        dates = pd.DataFrame.from_dict(
            last_inspections(structures), orient="index", columns=["any", "detailed"]
        ).reindex(structure_ids)
        self._last, self._last_detailed = (
            histories.decimal_years(dates[column].astype(object)) for column in dates
        )
        own = structures.exclude(inspection_interval_months=None)
        months = pd.Series(dict(own.values_list("pk", "inspection_interval_months")), dtype=float)
        self._months = months.reindex(structure_ids).fillna(intervals.routine_months).to_numpy()
        self._detailed_months, self._years = intervals.detailed_months, years

    def any_type(self) -> BoolArray:
        """Return the years of every inspection, by (year, structure)."""
        return inspection_years(self._last, self._months, self._years)

    def detailed(self, last_rated: FloatArray) -> BoolArray:
        """Return the years of detailed inspections; `last_rated` stands in for an untyped one."""
        if not self._detailed_months:
            return self.any_type()
        last = np.fmax(self._last_detailed, last_rated)
        return inspection_years(last, np.full(len(last), self._detailed_months), self._years)


def trade_calendar(
    network: Network, calendars: Calendars, stocks: Sequence[KindStock], structure_ids: IntArray
) -> BoolArray:
    """Return the years in which these stocks, of one trade, are rated, by (year, structure)."""
    detailed = network.trades.filter(needs_detailed_inspection=True).values_list("pk", flat=True)
    if not {stock.kind.trade_id for stock in stocks} <= set(detailed):
        return calendars.any_type()
    rated = pd.concat([stock.rows[~stock.rows["is_from_works"]] for stock in stocks])
    last_rated = rated.groupby("structure")["known_year"].max().reindex(structure_ids)
    return calendars.detailed(last_rated.to_numpy(float))


def component_calendar(network: Network, stocks: Sequence[KindStock], years: range) -> BoolArray:
    """Return the years in which each component is rated, by (year, component), kind after kind."""
    ids = np.unique(np.concatenate([stock.column("structure") for stock in stocks]))
    calendars, columns = Calendars(network, ids, years), []
    for stock in stocks:
        trade = [other for other in stocks if other.kind.trade_id == stock.kind.trade_id]
        places = np.searchsorted(ids, stock.column("structure"))
        columns.append(trade_calendar(network, calendars, trade, ids)[:, places])
    return np.hstack(columns)
