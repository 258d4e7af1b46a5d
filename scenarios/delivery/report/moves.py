"""A programme that was rolled forward shows what moved, and why."""

from collections.abc import Iterator

import django_tables2 as tables
from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Panel
from bridgeapp.ui.formats import number, percent
from bridgeapp.ui.tables import EstimateColumn
from scenarios.delivery.models import Supplement
from scenarios.delivery.report.tables import listing
from scenarios.delivery.schema import Cause, RollOutcome
from scenarios.models import Scenario
from scenarios.programmes.models import SavedProgramme


def roll_panels(scenario: Scenario) -> Iterator[Panel]:
    for stored in scenario.supplements.filter(kind=Supplement.Kind.ROLL):
        roll = RollOutcome.from_stored(stored.content)
        columns = {
            "number": tables.Column(_("Structure")),
            "works": tables.Column(_("Works")),
            "year_before": tables.Column(_("Year before")),
            "year_after": tables.Column(_("Year now")),
            "cost": EstimateColumn(_("Cost")),
            "why": tables.Column(_("Why")),
        }
        order = [*(cause for cause in Cause if cause != Cause.DONE), Cause.DONE]
        rows = [
            dict(move)
            | {"works": " + ".join(map(_, move.treatments)), "why": str(move.cause.label)}
            for move in sorted(roll.moves, key=lambda move: order.index(move.cause))
        ]
        yield Panel(
            _("What moved since “%s”") % roll.previous_name,
            lines=list(_lines(roll)),
            table=listing(SavedProgramme(scenario), "moves", columns, rows),
            is_wide=True,
            anchor="moves",
        )


def _lines(roll: RollOutcome) -> Iterator[str]:
    causes = [move.cause for move in roll.moves]
    done, new = causes.count(Cause.DONE), causes.count(Cause.NEW)
    counts = {"kept": roll.kept, "done": done, "moved": len(causes) - done - new, "new": new}
    text = _("Firm projects: %(kept)s kept, %(done)s done, %(moved)s moved or out, %(new)s new.")
    yield text % {name: number(count) for name, count in counts.items()}
    text = _(
        "Keeping projects in place gives up %(loss)s of what a plan made afresh would gain; the "
        "tolerance was %(tolerance)s."
    )
    yield text % {
        "loss": percent(roll.loss_pct / 100, 1),
        "tolerance": percent(roll.tolerance_pct / 100, 1),
    }
    if roll.has_eased_targets:
        yield _("The targets can no longer be met on average, so the plan comes as near as it can.")
