"""The Risk page shows one pane, or two side by side, each with a map and its grid."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from scenarios.pages.risk.forms import RiskFilter
from scenarios.risk import figures
from scenarios.risk.bands import UNASSESSED, bands_of, describe_band
from scenarios.risk.models import Assessment
from scenarios.risk.schema import HIGH_BAND
from scenarios.risk.services.cartography import Cartography, GridCell, cartography_of, structures_of

HIDDEN = 9
"""The map reads one digit a structure: its band plus one, or this if it is not shown."""


@dataclass(frozen=True)
class Pane:
    """Totals are in the chosen measure, over the perimeter, whatever has been picked."""

    assessment: Assessment
    cartography: Cartography
    programme: str
    works: str
    year: int
    shown: pd.DataFrame
    leads: bool
    """The pick was made in this pane, and the other one follows it."""
    map: dict[str, Any]
    cells: list[list[GridCell]]
    bands: list[tuple[int, str, str, float]]
    """Each band has its number, label, colour and total."""
    high: float
    assessed: float
    expected: float
    unlocated: int
    unassessed: int


def build_pane(
    network: Network,
    assessment: Assessment,
    wanted: RiskFilter,
    side: int,
    beside: Pane | None = None,
) -> Pane:
    """Return the pane of side 1 or 2. Its grid keeps every cell, so that another can be picked.

    `beside` is the pane that was picked in, whose structures this one then shows.
    """
    chosen, structures = wanted.chosen, structures_of(network)
    stake, programme, year = chosen["stake"], chosen["programme"], chosen["year"]
    if side == 2:
        programme, year = chosen["programme_2"], int(chosen["year_2"] or year)
    if programme:
        assessment = network.assessments.defer("packed_arrays").get(pk=programme)
    cartography = cartography_of(assessment, stake, int(chosen["kind"]) if chosen["kind"] else None)
    year = cartography.nearest_year(year)
    rows = cartography.joined(wanted.perimeter(structures), year)
    rows = rows.assign(weight=rows["area"].fillna(0) if chosen["measure"] else 1)
    shown = rows.loc[beside.shown.index] if beside else wanted.narrow(rows)
    digits = (shown["band"] + 1).reindex(structures.index, fill_value=HIDDEN).to_numpy(np.uint8)
    by_band = rows.groupby("band")["weight"].sum()
    return Pane(
        assessment=assessment,
        cartography=cartography,
        programme=str(wanted.programmes[programme or ""]),
        works=_("with “%s”") % wanted.programmes[programme] if programme else _("with no works"),
        year=year,
        shown=shown,
        leads=beside is None,
        map={"codes": (digits + ord("0")).tobytes().decode(), "layers": figures.map_layers(stake)},
        cells=cartography.cells(rows),
        bands=[
            (band, *describe_band(band, stake), by_band.get(band, 0)) for band in bands_of(stake)
        ],
        high=by_band.get(HIGH_BAND, 0),
        assessed=by_band.drop(UNASSESSED, errors="ignore").sum(),
        expected=(rows["chance_high"] * rows["weight"]).sum(),
        unlocated=int(rows["latitude"].isna().sum()),
        unassessed=int((rows["band"] == UNASSESSED).sum()),
    )
