"""A trial counts the structures that a change of settings would move to another band."""

from collections.abc import Mapping

import pandas as pd
from django.db import transaction
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from scenarios.risk.models import VIEWS
from scenarios.risk.services.assessment import assess, current_assessment, require_stock
from scenarios.risk.services.cartography import Cartography
from scenarios.risk.settings.sheets import SHEETS


def count_band_changes(network: Network, name: str, data: Mapping[str, str]) -> dict[str, int]:
    """Count the changes of band by stake, in the first year and the last, and save nothing."""
    before, sheet = current_assessment(network), SHEETS[name](network, data)
    if not sheet.is_valid():
        raise UserError(_("The network has changed since; open the settings again."))
    with transaction.atomic():
        sheet.save()
        stock = require_stock(network)
        transaction.set_rollback(True)
    after = assess(stock, before.ageing_model, before.years)
    counts = {}
    for stake, _label in VIEWS:
        old, new = Cartography(before, stake), Cartography(after, stake)
        for when, step in (("now", 0), ("then", -1)):
            bands = pd.concat(
                [pd.Series(side.band[step], side.structures) for side in (old, new)], axis=1
            )
            counts[f"{stake}_{when}"] = int((bands[0] != bands[1]).sum())
    return counts
