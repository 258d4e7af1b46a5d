"""A programme keeps what its papers say of each structure, whatever becomes of the inventory."""

from collections.abc import Collection

import numpy as np

from bridgeapp.networks.models import Network
from inventory.histories import frame
from scenarios.programmes.models import Sites
from scenarios.results.arrays import pack
from scenarios.risk.services.cartography import structures_of
from scenarios.stock.classes import condition_classes, places_of_grades


def sites_of(network: Network, planned_ids: Collection[int] | None) -> Sites:
    """Return the sites, not yet saved. With no ids, every structure is planned."""
    structures, classes = structures_of(network), condition_classes(network)
    coded = frame(network.structures.all(), {"pk": "pk", "owner": "owner", "nhs": "nhs"})
    coded = coded.set_index("pk").reindex(structures.index).fillna("")
    keys = {pk: classes[place].key for pk, place in places_of_grades(network, classes).items()}
    ids = structures.index.to_numpy(np.int64)
    arrays = {
        "id": ids,
        **{name: structures[name].to_numpy(float) for name in ("latitude", "longitude", "area")},
        "owner": coded["owner"].to_numpy(str),
        "is_on_nhs": (coded["nhs"] == "yes").to_numpy(bool),
        "is_planned": np.isin(ids, ids if planned_ids is None else list(planned_ids)),
        "condition": np.array([keys.get(grade, "") for grade in structures["grade"]], str),
    }
    return Sites(packed_arrays=pack(arrays))
