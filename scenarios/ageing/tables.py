"""The table of a fitted model's rates."""

from collections.abc import Iterator, Mapping
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.tables import NetworkTable, NumberColumn


class RateTable(NetworkTable):
    name = "rates"

    kind = tables.Column(_("Component"))
    move = tables.Column(_("Move"))
    rate = NumberColumn(_("Rate a year"), decimals=4)
    low = NumberColumn(_("95 % from"), decimals=4)
    high = NumberColumn(_("95 % to"), decimals=4)
    departures = NumberColumn(_("Seen to pass this grade"))
    source = tables.Column(_("Rests on"))


def rate_rows(chain: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    states = chain["states"]
    for (start, end), rate, (low, high) in zip(
        chain["moves"], chain["rates"], chain["intervals"], strict=True
    ):
        yield {
            "kind": gettext(chain["name"]),
            "move": f"{states[start]} → {states[end]}",
            "rate": rate,
            "low": low,
            "high": high,
            "departures": chain["departures"][start],
            "source": gettext("Mostly the reference")
            if chain["borrowed"][start]
            else gettext("Your inspections"),
        }
