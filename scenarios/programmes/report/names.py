"""A programme's perimeter, methods and counts have these names wherever they are shown."""

from django.utils.translation import gettext as _

from bridgeapp.ui.formats import labelled, short_money
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.schema.outcome import Method
from scenarios.programmes.schema.targets import in_language
from scenarios.risk.models import VIEWS


def perimeter_label(saved: SavedProgramme) -> str:
    """Return the perimeter in words, or nothing if it is the whole network."""
    inputs = saved.inputs
    if saved.outcome.perimeter_name:
        phrases = [in_language(saved.outcome.perimeter_name)]
    else:
        # The first release stored no name, and narrowed a programme by these alone.
        chosen = {_("Centre"): inputs.centre, _("Road"): inputs.road, _("Family"): inputs.family}
        phrases = [labelled(field, value) for field, value in chosen.items() if value]
    if inputs.kind:
        kind = saved.network.component_kinds.filter(code=inputs.kind).first()
        phrases.append(labelled(_("Component"), kind or inputs.kind))
    return " · ".join(phrases)


def opening_words(saved: SavedProgramme) -> dict[str, object]:
    """Return what every answer starts by stating: its perimeter, budget, years and stake."""
    outcome, perimeter = saved.outcome, perimeter_label(saved)
    budget = short_money(outcome.mean_budget, saved.currency)
    return {
        "where": _("Within “%s”") % perimeter if perimeter else _("On the whole network"),
        "budget": _("an average of %s") % budget if len(set(outcome.budgets)) > 1 else budget,
        "first": outcome.years[0],
        "last": outcome.years[-1],
        "stake": stake_label(saved).lower(),
    }


def stake_label(saved: SavedProgramme) -> str:
    return str(dict(VIEWS)[saved.inputs.stake])


def method_label(saved: SavedProgramme, method: Method) -> str:
    """Name a method. Projects are ranked in two ways, so their ranking is named by its rule."""
    is_worst_first = saved.is_of_projects and method == Method.RANKING
    return _("Worst first") if is_worst_first else str(method.label)


def structures_label(saved: SavedProgramme) -> str:
    return _("Structures off target") if saved.is_for_contract else _("Structures at high risk")


def high_risks_label(saved: SavedProgramme) -> str:
    """Name what `high_risks` counts: structures in a programme of projects, else components."""
    if saved.is_of_projects:
        return structures_label(saved)
    return _("Components off target") if saved.is_for_contract else _("Components at high risk")


def risk_points_in_words() -> str:
    return _("Risk points add up every criticality (1 to 36), year after year; fewer is better.")
