"""Giving a study's interval to its structures, whose own interval the calendar follows."""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.services import lock
from inventory.editing import set_intervals
from inventory.schedule import intervals_of
from scenarios.models import Scenario
from scenarios.studies.inspection.choices import Ceiling, ceiling_months, own
from scenarios.studies.inspection.study import Study


def months_of(scenario: Scenario) -> int:
    return int(12 * Study(scenario).best["years"])


def objection(scenario: Scenario) -> str:
    """Why this study's interval cannot be adopted; empty if it can."""
    if "workload" not in scenario.outcome:
        return _("This study names no structure. Copy it, and choose the network's structures.")
    if own(scenario.inputs, "ceiling") == Ceiling.DETAILED:
        return _("Detailed inspections have one interval for the network, in Settings.")
    usual = intervals_of(scenario.network).routine_months
    if ceiling_months(scenario.inputs) is None and months_of(scenario) > usual:
        text = _(
            "This study has no ceiling, and its interval is longer than the network's %s months. "
            "Copy it, and set the ceiling that binds you."
        )
        return text % usual
    return ""


def concerned(scenario: Scenario) -> list[dict[str, Any]]:
    """One that has been inspected or given another interval since the study is not pending."""
    moves = scenario.outcome.get("workload", {}).get("moves", [])
    known = {pk: (months, latest) for pk, months, latest in moves}
    usual, months = intervals_of(scenario.network).routine_months, months_of(scenario)
    names = "pk", "number", "name", "carries", "crosses"
    structures = scenario.network.structures.filter(is_retired=False).order_by("number")
    rows: list[dict[str, Any]] = []
    for each in structures.values(*names, "inspection_interval_months", "latest_inspection"):
        if each["pk"] in known:
            now = each["inspection_interval_months"] or usual
            is_pending = (now, each["latest_inspection"] or 0) == known[each["pk"]]
            rows.append(each | {"now": now, "is_pending": is_pending, "is_adopted": now == months})
    return rows


def adopt(scenario: Scenario, user: User | None) -> int:
    """Returns how many structures took the interval."""
    with transaction.atomic():
        lock(scenario.network)
        if reason := objection(scenario):
            raise UserError(reason)
        pending = [row["pk"] for row in concerned(scenario) if row["is_pending"]]
        set_intervals(scenario.network, pending, months_of(scenario), user)
    return len(pending)
