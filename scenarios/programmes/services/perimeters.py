"""A programme plans the structures of its perimeter, and names that perimeter in its result."""

from collections.abc import Sequence
from dataclasses import replace

from django.conf import settings
from django.utils import translation

from bridgeapp.networks.models import Network
from inventory.perimeters.schema import Perimeter
from inventory.perimeters.selection import describe, ids_within
from scenarios.programmes.schema.inputs import Inputs
from scenarios.stock.kind_stock import KindStock

NO_MATCH = "?"
"""No structure has this value, so a perimeter is empty where two choices exclude each other."""


def perimeter_of(network: Network, inputs: Inputs) -> Perimeter:
    """Return the perimeter, narrowed by any single centre, road or family that is also given."""
    family = network.families.filter(name=inputs.family).values_list("pk", flat=True).first()
    single = {"centre": inputs.centre, "road": inputs.road}
    single["family"] = inputs.family and str(family or 0)
    chosen = dict(inputs.perimeter.root)
    for key, value in single.items():
        if value:
            chosen[key] = (value,) if value in chosen.get(key, (value,)) else (NO_MATCH,)
    return Perimeter(chosen)


def perimeter_ids(network: Network, inputs: Inputs) -> set[int] | None:
    """Return the ids of the structures that a programme covers, or None for all of them."""
    perimeter = perimeter_of(network, inputs)
    return ids_within(network, perimeter) if perimeter else None


def within_perimeter(
    network: Network, inputs: Inputs, stocks: Sequence[KindStock]
) -> list[KindStock]:
    """Return the stocks cut to the perimeter, less those that are left with no component."""
    if (ids := perimeter_ids(network, inputs)) is None:
        return list(stocks)
    cut = (replace(stock, rows=stock.rows[stock.rows["structure"].isin(ids)]) for stock in stocks)
    return [stock for stock in cut if len(stock.rows)]


def name_perimeter(network: Network, perimeter: Perimeter) -> dict[str, str]:
    """Return a perimeter's name in each language, so that it outlasts a change to its fields."""
    names = {}
    for code, _name in settings.LANGUAGES if perimeter else ():
        with translation.override(code):
            names[code] = describe(network, perimeter)
    return names
