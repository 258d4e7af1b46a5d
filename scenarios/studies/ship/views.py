"""This page screens a network's bridges over navigable water."""

from collections import Counter
from typing import TypedDict

import django_tables2 as tables
from django.http import HttpResponse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import RIGHTS, Right
from bridgeapp.ui import colours
from bridgeapp.ui.formats import short_money
from bridgeapp.ui.tables import (
    ChipColumn,
    MoneyColumn,
    NetworkTable,
    NumberColumn,
    render_with_tables,
)
from scenarios.questions.forms import currency_of
from scenarios.studies.ship.schema.inputs import SHIP
from scenarios.studies.ship.services.screening import CollisionVerdict, ScreenedBridge, shortlist
from scenarios.studies.ship.tables import OddsColumn
from scenarios.studies.traffic import CAR_COST_KM, TRUCK_COST_KM, TRUCK_PCT

VERDICTS = {
    CollisionVerdict.WITHIN: (_("Within the limit"), colours.BANDS[1]),
    CollisionVerdict.NOT_ASSESSED: (_("Not assessed"), colours.GRID),
    CollisionVerdict.BEYOND: (_("Beyond the limit"), colours.BANDS[3]),
}


class ScreeningRow(TypedDict):
    bridge: ScreenedBridge
    rank: int
    number: str
    title: str
    protection: str
    width_m: float | None
    closure: float | None
    verdict: CollisionVerdict
    frequency: float | None


def _row(rank: int, bridge: ScreenedBridge) -> ScreeningRow:
    structure = bridge.structure
    return ScreeningRow(
        bridge=bridge,
        rank=rank,
        number=structure.number,
        title=structure.title or structure.number,
        protection=structure.get_pier_protection_display(),
        width_m=structure.navigation_clearance_m,
        closure=bridge.closure_cost,
        verdict=bridge.standing.verdict,
        frequency=bridge.standing.frequency,
    )


class ScreeningTable(NetworkTable):
    name = "screening"

    rank = NumberColumn(_("Rank"))
    number = tables.Column(
        _("Number"), linkify=lambda record: record["bridge"].structure.get_absolute_url()
    )
    title = tables.Column(_("Structure"))
    protection = tables.Column(_("Pier protection"))
    width_m = NumberColumn(_("Navigable width (m)"), decimals=1)
    closure = MoneyColumn(_("Closure, a year"))
    verdict = ChipColumn(_("Status"), describe=VERDICTS.__getitem__)
    frequency = OddsColumn(_("Collapse a year"))
    study = tables.Column(_("Study"), empty_values=(), orderable=False, exclude_from_export=True)

    may_start = False

    def render_closure(self, value: float, record: ScreeningRow) -> str:
        sign = "≥\N{NO-BREAK SPACE}" if record["bridge"].is_floor else ""
        return sign + short_money(value, self.currency)

    def value_closure(self, value: float) -> float:
        return round(value, 2)

    def render_study(self, record: ScreeningRow) -> str:
        bridge = record["bridge"]
        if study := bridge.standing.study:
            url, label = study.scenario.get_absolute_url(), gettext("Open")
        elif self.may_start:
            query = f"?kind={SHIP}&structure={bridge.structure.pk}"
            url, label = self.network.url("study-create") + query, gettext("Start")
        else:
            return ""
        return format_html('<a href="{}">{}</a>', url, label)


@network_view()
def screening_page(request: NetworkRequest) -> HttpResponse:
    network = request.network
    rows = [_row(rank, bridge) for rank, bridge in enumerate(shortlist(network), 1)]
    table = ScreeningTable(rows, network, currency_of(network))
    table.may_start = Right.EDIT in RIGHTS[request.role]
    counts = Counter(row["verdict"] for row in rows)
    context = {
        "table": table,
        "total": len(rows),
        "counts": {verdict.name.lower(): counts[verdict] for verdict in CollisionVerdict},
        "car_cost": CAR_COST_KM,
        "truck_cost": TRUCK_COST_KM,
        "truck_share": TRUCK_PCT / 100,
    }
    return render_with_tables(request, "studies/ship/screening.html", context)
