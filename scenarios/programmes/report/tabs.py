"""A programme's page has its answer on one screen, and the rest under these tabs."""

from django.utils.translation import gettext as _

from scenarios.programmes.models import SavedProgramme

PROJECTS, RISK, ODDS, ASSUMPTIONS = "projects", "risk", "odds", "assumptions"


def tabs_of(saved: SavedProgramme) -> dict[str, str]:
    return {
        PROJECTS: _("Projects") if saved.is_of_projects else _("Works"),
        RISK: _("Risk"),
        ODDS: _("Odds"),
        ASSUMPTIONS: _("Assumptions"),
    }
