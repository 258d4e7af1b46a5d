"""The screening of a network's bridges over navigable water."""

from collections import Counter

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
from scenarios.questions.schema import Values
from scenarios.studies.ship.choices import SHIP
from scenarios.studies.ship.services.screening import Verdict, shortlist
from scenarios.studies.ship.tables import OddsColumn
from scenarios.studies.traffic import CAR_COST_KM, TRUCK_COST_KM, TRUCK_PCT

VERDICTS = {
    Verdict.WITHIN: (_("Within the limit"), colours.BANDS[1]),
    Verdict.NOT_ASSESSED: (_("Not assessed"), colours.GRID),
    Verdict.BEYOND: (_("Beyond the limit"), colours.BANDS[3]),
}


class ScreeningTable(NetworkTable):
    name = "screening"

    rank = NumberColumn(_("Rank"))
    number = tables.Column(
        _("Number"),
        accessor="structure__number",
        linkify=lambda record: record["structure"].get_absolute_url(),
    )
    title = tables.Column(_("Structure"))
    protection = tables.Column(_("Pier protection"))
    width_m = NumberColumn(_("Navigable width (m)"), decimals=1)
    closure = MoneyColumn(_("Closure, a year"))
    verdict = ChipColumn(_("Status"), describe=VERDICTS.__getitem__)
    frequency = OddsColumn(_("Collapse a year"))
    study = tables.Column(_("Study"), empty_values=(), orderable=False, exclude_from_export=True)

    may_start = False

    def render_closure(self, value: float, record: Values) -> str:
        return "≥\N{NO-BREAK SPACE}" * record["is_floor"] + short_money(value, self.currency)

    def value_closure(self, value: float) -> float:
        return round(value, 2)

    def render_study(self, record: Values) -> str:
        if study := record["study"]:
            url, label = study.get_absolute_url(), gettext("Open")
        elif self.may_start:
            query = f"?kind={SHIP}&structure={record['structure'].pk}"
            url, label = self.network.url("study-create") + query, gettext("Start")
        else:
            return ""
        return format_html('<a href="{}">{}</a>', url, label)


@network_view()
def screening_page(request: NetworkRequest) -> HttpResponse:
    network = request.network
    rows = shortlist(network)
    table = ScreeningTable(rows, network, currency_of(network))
    table.may_start = Right.EDIT in RIGHTS[request.role]
    counts = Counter(row["verdict"] for row in rows)
    context = {
        "table": table,
        "total": len(rows),
        "counts": {each.name.lower(): counts[each] for each in Verdict},
        "car_cost": CAR_COST_KM,
        "truck_cost": TRUCK_COST_KM,
        "truck_share": TRUCK_PCT / 100,
    }
    return render_with_tables(request, "studies/ship/screening.html", context)
