"""The four risk bands, as pages name and colour them."""

from django.utils.translation import gettext_lazy as _

from bridgeapp.ui import colours

UNASSESSED = -1
BAND_NAMES = (_("Negligible"), _("Low"), _("Moderate"), _("High"))


def describe_band(band: int) -> tuple[str, str]:
    """The label and the colour."""
    if band == UNASSESSED:
        return str(_("Not assessed")), colours.UNKNOWN
    return str(BAND_NAMES[band]), colours.BANDS[band]
