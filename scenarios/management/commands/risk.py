"""The `risk` command prints what the Overview shows for one year, with no works."""

from collections.abc import Mapping
from typing import Any

from django.core.management import CommandParser
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.commands import NetworkCommand
from bridgeapp.networks.services import find_network
from bridgeapp.ui.formats import labelled, number, percent
from inventory.perimeters.selection import describe, ids_within
from inventory.perimeters.text import parse_perimeter
from scenarios.pages.risk.forms import FLAG_LABELS
from scenarios.risk.models import CONTRACT, VIEWS, Stake
from scenarios.risk.schema import YearTotals
from scenarios.risk.services.assessment import assessment_covering
from scenarios.risk.services.totals import observed_shares, structure_totals
from scenarios.stock.hazards import FLAGS, flagged, standing_hazards
from scenarios.stock.schema import ObservedShares


class Command(NetworkCommand):
    help = "Print the structures expected at high risk and the condition shares, with no works."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--year", type=int, metavar="YEAR", help="default: this year")
        parser.add_argument(
            "--stake", choices=dict(VIEWS), default=Stake.SAFETY.value, help="default: safety"
        )
        parser.add_argument(
            "--perimeter",
            action="append",
            default=[],
            metavar="FIELD=VALUE,…",
            help="such as 'owner=01;road=I-95,I-70'; default: the whole network",
        )

    def run(self, **options: Any) -> None:
        network, stake = find_network(options["network"]), options["stake"]
        perimeter = parse_perimeter(network, ";".join(options["perimeter"]))
        ids, name = ids_within(network, perimeter), describe(network, perimeter)
        year = timezone.localdate().year if options["year"] is None else options["year"]
        assessment = assessment_covering(network, year, self.progress)
        totals = structure_totals(assessment, stake, ids).in_year(year)
        observed = observed_shares(network, ids)
        hazards = standing_hazards(network)
        flags = {flag: len(flagged(hazards, flag) & ids) for flag in FLAGS}
        figures = {
            "network": network.slug,
            "perimeter": name,
            "stake": stake,
            **totals.model_dump(),
            "flags": flags,
            "observed_shares": _last(observed.by_area),
            "observed_shares_by_count": _last(observed.by_count),
        }
        lines = [labelled(_("Perimeter"), name), *_in_words(totals, observed, stake)]
        lines += [
            labelled(FLAG_LABELS[flag], number(count)) for flag, count in flags.items() if count
        ]
        self.answer(options, figures, *lines)


def _last(shares: Mapping[str, list[float]]) -> dict[str, float]:
    return {key: yearly[-1] for key, yearly in shares.items()}


def _in_words(totals: YearTotals, observed: ObservedShares, stake: str) -> list[str]:
    text = _("%(stake)s in %(year)s, with no works: expect %(count)s of %(assessed)s %(state)s.")
    lines = [
        text
        % {
            "stake": dict(VIEWS)[stake],
            "year": totals.year,
            "count": number(totals.high_risk_structures),
            "assessed": number(totals.assessed),
            "state": _("structures off target")
            if stake == CONTRACT
            else _("structures at high risk"),
        }
    ]
    measures = (
        (_("% of deck area"), _last(observed.by_area), totals.shares),
        (_("% of structures"), _last(observed.by_count), totals.shares_by_count),
    )
    for unit, seen, forecast in measures:
        if forecast:
            lines += ["", f"{unit:24}{_('Last observed'):>22}{totals.year:>10}"]
            for condition in observed.classes:
                then, later = (
                    percent(shares.get(condition.key, 0) / 100, 1) for shares in (seen, forecast)
                )
                lines.append(f"{condition.label:24}{then:>22}{later:>10}")
    return lines
