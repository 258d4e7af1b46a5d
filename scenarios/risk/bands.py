"""The four risk bands, as pages name and colour them."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from bridgeapp.ui import colours
from scenarios.risk.models import CONTRACT

UNASSESSED = -1
BAND_NAMES = (_("Negligible"), _("Low"), _("Moderate"), _("High"))


CONTRACT_BANDS = {0: _("On target"), 3: _("Off target")}


def bands_of(stake: str) -> dict[int, Any]:
    return CONTRACT_BANDS if stake == CONTRACT else dict(enumerate(BAND_NAMES))


def describe_band(band: int, stake: str = "") -> tuple[str, str]:
    """The label and the colour."""
    if band == UNASSESSED:
        return str(_("Not assessed")), colours.UNKNOWN
    return str(bands_of(stake)[band]), colours.BANDS[band]
