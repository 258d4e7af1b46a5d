"""Works are priced on each component's quantity, or on a usual one where it has none."""

from models_engine.arrays import FloatArray
from scenarios.stock.kind_stock import KindStock

ASSUMED_QUANTITY = {"deck_m2": 500, "m2": 50, "m": 20, "item": 1}
"""These quantities, by unit, stand in where no component of a kind has one."""


def quantities_of(stock: KindStock) -> FloatArray:
    """Return each component's quantity; the median of its kind stands in for a missing one."""
    known = stock.rows["quantity"].dropna()
    usual = known.median() if len(known) else ASSUMED_QUANTITY[stock.kind.unit]
    return stock.rows["quantity"].fillna(usual).to_numpy()
