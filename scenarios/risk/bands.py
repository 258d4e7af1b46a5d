"""Every page names and colours the four risk bands in the same way."""

from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext_lazy as _

from bridgeapp.ui import colours
from scenarios.risk.models import CONTRACT
from scenarios.risk.schema import HIGH_BAND

if TYPE_CHECKING:
    from django.utils.functional import _StrPromise

UNASSESSED = -1
BAND_NAMES = (_("Negligible"), _("Low"), _("Moderate"), _("High"))
CONTRACT_BANDS = {0: _("On target"), HIGH_BAND: _("Off target")}


class BandStyle(NamedTuple):
    label: str
    colour: str


def bands_of(stake: str) -> "dict[int, _StrPromise]":
    return CONTRACT_BANDS if stake == CONTRACT else dict(enumerate(BAND_NAMES))


def describe_band(band: int, stake: str = "") -> BandStyle:
    if band == UNASSESSED:
        return BandStyle(str(_("Not assessed")), colours.UNKNOWN)
    return BandStyle(str(bands_of(stake)[band]), colours.BANDS[band])
