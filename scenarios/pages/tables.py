"""The list of scenarios or studies."""

from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui import colours
from bridgeapp.ui.tables import ChipColumn, DateColumn, NetworkTable
from scenarios.models import Scenario
from scenarios.pages.kinds import KINDS, summarise_scenario


def _describe_standing(standing: str) -> tuple[str, str]:
    return {
        "approved": (gettext("Approved"), colours.ACCENT),
        "stale": (gettext("Out of date"), colours.BANDS[2]),
        "draft": (gettext("Draft"), colours.GRID),
    }[standing]


class ScenarioTable(NetworkTable):
    name = "scenarios"

    pk = tables.Column(_("Compare"), orderable=False, exclude_from_export=True)
    title = tables.Column(_("Name"), linkify=lambda record: record["url"])
    kind = tables.Column(_("Type"))
    gist = tables.Column(_("Result"), orderable=False)
    day = DateColumn(_("Computed"))
    standing = ChipColumn(_("Status"), describe=_describe_standing)

    def render_pk(self, record: dict[str, Any]) -> str:
        return format_html(
            '<input class="form-check-input" type="checkbox" name="id" value="{}" aria-label="{}">',
            record["pk"],
            gettext("Compare %s") % record["title"],
        )


def scenario_row(scenario: Scenario) -> dict[str, Any]:
    kind = KINDS[scenario.kind]
    return {
        "pk": scenario.pk,
        "title": scenario.title,
        "url": scenario.get_absolute_url(),
        "kind": str(kind.label),
        "gist": summarise_scenario(scenario).gist,
        "day": scenario.created_at,
        "standing": "approved"
        if scenario.approved_at
        else "stale"
        if scenario.is_stale
        else "draft",
    }
