"""Elements have names, quantities in four condition states, and a health index.

The states share out a quantity. They are no probabilities, and no ageing law reads them.
"""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bridgeapp.errors import CellError
from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import significant
from inventory.dossiers.writing import batches
from inventory.models import ElementRecord

STATES = ("state_1", "state_2", "state_3", "state_4")
STATE_WEIGHTS = (1, 2 / 3, 1 / 3, 0)
NAMES = {
    "12": gettext_noop("Reinforced concrete deck"),
    "13": gettext_noop("Prestressed concrete deck"),
    "15": gettext_noop("Prestressed concrete top flange"),
    "16": gettext_noop("Reinforced concrete top flange"),
    "31": gettext_noop("Timber deck"),
    "38": gettext_noop("Reinforced concrete slab"),
    "102": gettext_noop("Steel box girder"),
    "104": gettext_noop("Prestressed concrete box girder"),
    "107": gettext_noop("Steel girder"),
    "109": gettext_noop("Prestressed concrete girder"),
    "110": gettext_noop("Reinforced concrete girder"),
    "113": gettext_noop("Steel stringer"),
    "120": gettext_noop("Steel truss"),
    "144": gettext_noop("Reinforced concrete arch"),
    "152": gettext_noop("Steel floor beam"),
    "205": gettext_noop("Reinforced concrete column"),
    "210": gettext_noop("Reinforced concrete pier wall"),
    "215": gettext_noop("Reinforced concrete abutment"),
    "220": gettext_noop("Reinforced concrete pile cap or footing"),
    "234": gettext_noop("Reinforced concrete pier cap"),
    "240": gettext_noop("Steel culvert"),
    "241": gettext_noop("Reinforced concrete culvert"),
    "300": gettext_noop("Strip seal joint"),
    "301": gettext_noop("Pourable joint seal"),
    "302": gettext_noop("Compression joint seal"),
    "310": gettext_noop("Elastomeric bearing"),
    "311": gettext_noop("Movable bearing"),
    "313": gettext_noop("Fixed bearing"),
    "330": gettext_noop("Metal railing"),
    "331": gettext_noop("Reinforced concrete railing"),
    "510": gettext_noop("Wearing surface"),
    "515": gettext_noop("Steel protective coating"),
}
"""These are the commonest of AASHTO's elements. Owners name the others."""


def element_number(text: str) -> str:
    """Read an element's number, less the zeros that pad it; 0 stands for no element."""
    number = re.sub(r"[.,]0$", "", text.strip()).lstrip("0").upper()
    if not re.fullmatch(r"[0-9A-Z]{0,10}", number):
        raise CellError(_("not an element's number, such as 12 or 515"))
    return number


def checked_quantities(given: Mapping[str, float | None]) -> dict[str, float]:
    """Return the total and the four states, if they add up. A blank total is their sum."""
    states = {name: float(given.get(name) or 0) for name in STATES}
    found, total = sum(states.values()), given.get("total")
    if total is not None and not math.isclose(found, total, rel_tol=1e-9, abs_tol=1e-6):
        raise CellError(
            _("the four states add up to %s, not to this total") % significant(found, 10)
        )
    if not found:
        raise CellError(_("an element needs a quantity"))
    return {"total": found if total is None else float(total), **states}


def own_names(network: Network) -> dict[str, str]:
    return dict(network.element_names.values_list("number", "name"))


def element_label(element: str, parent: str, names: Mapping[str, str]) -> str:
    """Name an element by its number, then by the owner's name for it or else the usual one."""
    name = names.get(element) or (_(NAMES[element]) if element in NAMES else "")
    label = f"{element} {name}".strip()
    return (
        _("%(element)s, on %(parent)s") % {"element": label, "parent": parent} if parent else label
    )


def state_shares(records: Iterable[ElementRecord]) -> list[float]:
    """Return each state's share. Elements have different units, so each weighs alike."""
    shares = [[quantity / record.total for quantity in record.states] for record in records]
    return [sum(state) / len(shares) for state in zip(*shares, strict=True)]


def health_index(records: Iterable[ElementRecord]) -> float | None:
    """Return the index, from 0 to 100, of one inspection's elements that have no parent."""
    shares = state_shares(record for record in records if not record.parent)
    return 100 * sum(map(math.prod, zip(shares, STATE_WEIGHTS, strict=True))) if shares else None


def by_day(records: Iterable[ElementRecord]) -> dict[date, list[ElementRecord]]:
    """Return the records of each inspection, oldest first, with coatings after their parents."""
    days = defaultdict(list)
    for record in sorted(records, key=_place):
        days[record.inspected_on].append(record)
    return dict(days)


def _place(record: ElementRecord) -> tuple[date, str, str, str]:
    whole = (record.parent or record.element).zfill(10)
    return record.inspected_on, whole, record.parent, record.element.zfill(10)


def latest_records(network: Network, ids: Collection[int]) -> dict[int, Sequence[ElementRecord]]:
    """Return, by structure's id, the records of its last element inspection."""
    every = defaultdict(list)
    if ElementRecord.objects.filter(structure__network=network).exists():
        wanted = sorted(ids)
        for batch in batches(wanted):
            for record in ElementRecord.objects.filter(structure__in=batch):
                every[record.structure_id].append(record)
    return {structure: [*by_day(records).values()][-1] for structure, records in every.items()}
