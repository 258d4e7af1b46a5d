"""These panels show the spread of a programme's simulated futures."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Panel, Reading
from scenarios.programmes import figures
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.names import high_risks_label
from scenarios.programmes.schema.targets import unit_of


def futures_panels(saved: SavedProgramme, reading: Reading) -> Iterator[Panel]:
    outcome, years = saved.outcome, saved.outcome.years
    if not outcome.optimised.simulation:
        return
    counted = _("Structures") if saved.is_of_projects else _("Components")
    fans: dict[str, tuple[str, str, tuple[list[int], float] | None]] = {}
    for number, target in enumerate(outcome.targets):
        limit = years[outcome.steps_of(target)], target.limit
        unit = unit_of(target)
        fans[f"target_{number}"] = _("Target %s") % (number + 1), unit, limit
    fans["high_risks"] = high_risks_label(saved), counted, None
    if not (saved.is_for_contract or saved.is_of_projects):
        fans["moderate"] = _("Moderate"), counted, None
        fans["low"] = _("Low"), counted, None
    fans |= {
        "spend": (_("Spend"), "", None),
        "backlog": (_("Cost to reach the target state"), "", None),
    }
    chosen, links = reading.pick("fan", {name: fan[0] for name, fan in fans.items()}, "fans")
    is_page = reading.medium == "page"
    printed = [name for name in fans if name not in ("low", "moderate")]
    for name in [chosen] if is_page else printed:
        label, y_title, line = fans[name]
        yield Panel(
            _("Futures") if is_page else _("Futures: %s") % label,
            figures.fan_chart(saved, name, y_title, line),
            note=_("Each line is the median; nine futures in ten lie in its shaded range."),
            choices=[links],
            is_wide=is_page,
            anchor="fans",
        )
