"""Structures that a yearly inventory seems to have renumbered are listed, and merged on request."""

from collections import defaultdict
from collections.abc import Iterable

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, silently
from bridgeapp.networks.models import Network
from inventory.dossiers.parts import BOOKKEEPING, Values
from inventory.dossiers.revision import revise
from inventory.editing import merge_structures
from inventory.importers.checks import squashed
from inventory.importers.retirement import missing_structures

SAME_PLACE_DECIMALS = 4
"""Of a degree: about ten metres."""
COMPARED = ("region", "latitude", "longitude", "carries", "year_built", BOOKKEEPING)


def likely_renumberings(structures: Iterable[Values]) -> list[tuple[Values, Values]]:
    """Return each old and new record that alone share a place, a road and a year built.

    The old one must have left the yearly files before the new one came.
    """
    alike = defaultdict(list)
    for values in structures:
        if all(values.get(name) for name in COMPARED):
            place = (round(values[axis], SAME_PLACE_DECIMALS) for axis in ("latitude", "longitude"))
            key = values["region"], *place, squashed(values["carries"]), values["year_built"]
            alike[key].append(values)
    pairs = [
        sorted(pair, key=lambda values: values[BOOKKEEPING]["first"])
        for pair in alike.values()
        if len(pair) == 2
    ]
    return [
        (old, new) for old, new in pairs if old[BOOKKEEPING]["last"] < new[BOOKKEEPING]["first"]
    ]


def stored_renumberings(network: Network) -> list[tuple[Values, Values]]:
    listed = network.structures.exclude(listing=None).values("pk", "number", *COMPARED)
    return likely_renumberings(map(dict, listed))


def join_renumbered(network: Network, user: User | None = None, report: Report = silently) -> int:
    """Merge each old record into its new one, and return how many there were."""
    pairs = stored_renumberings(network)
    for done, (old, new) in enumerate(pairs):
        report(done / len(pairs), _("Merging"))
        with transaction.atomic():
            found = network.structures.in_bulk([old["pk"], new["pk"]])
            if len(found) == 2:
                merge_structures(found[new["pk"]], found[old["pk"]], user)
    # The old numbers no longer count among those that a file leaves out.
    revise(
        network, user, lambda revision: missing_structures(revision.dossiers, revision.campaigns)
    )
    return len(pairs)
