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
from scenarios.risk.services.cartography import (
    Cartography,
    GridCell,
    cartography_of,
    deck_areas,
    structures_of,
)
from scenarios.risk.services.totals import structure_totals

HIDDEN = 9
"""The map reads one digit a structure: its band plus one, or this if it is not shown."""


@dataclass(frozen=True)
class Pane:
    """Totals are in the chosen measure, over the perimeter, whatever has been picked."""

    assessment: Assessment
    cartography: Cartography
    programme: str
    basis: str
    works: str
    year: int
    counted: pd.Index
    shown: pd.DataFrame
    leads: bool
    """The pick was made in this pane, and the other one follows it."""
    map: dict[str, Any]
    cells: list[list[GridCell]]
    bands: list[tuple[int, str, str, float]]
    """Each band has its number, label, colour and total."""
    high: float
    """These are more likely than not to be high, as the map shows them."""
    assessed: float
    expected: float
    share: float | None
    """This is the share in the condition classes chosen, if any are."""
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
    stake, programme, year = chosen["stake"], wanted.shown[side - 1], chosen["year"]
    if side == 2:
        year = int(chosen["year_2"] or year)
    if programme:
        assessment = network.assessments.defer("packed_arrays").get(pk=programme)
    kind = int(chosen["kind"]) if chosen["kind"] else None
    cartography = cartography_of(assessment, stake, kind)
    year = cartography.nearest_year(year)
    rows = cartography.joined(wanted.perimeter(structures), year)
    rows = rows.loc[beside.counted] if beside else wanted.of_cause(rows)
    areas = deck_areas(cartography.assessment).reindex(rows.index).fillna(rows["area"]).fillna(0)
    size = network.units.size("m²")
    rows = rows.assign(weight=areas / size if chosen["measure"] else 1)
    if wanted.class_range:
        rows["chance_classes"] = cartography.chance_of(wanted.class_range.keys, year)
    totals = structure_totals(assessment, stake, rows.index, kind).in_year(year)
    shares = totals.shares if chosen["measure"] else totals.shares_by_count
    label = wanted.programmes.labels[programme]
    shown = rows.loc[beside.shown.index] if beside else wanted.narrow(rows)
    digits = (shown["band"] + 1).reindex(structures.index, fill_value=HIDDEN).to_numpy(np.uint8)
    by_band = rows.groupby("band")["weight"].sum()
    return Pane(
        assessment=assessment,
        cartography=cartography,
        programme=label,
        basis=wanted.programmes.basis_of(programme),
        works=_("with “%s”") % label if programme else _("with no works"),
        year=year,
        counted=rows.index,
        shown=shown,
        leads=beside is None,
        map={
            "codes": (digits + ord("0")).tobytes().decode(),
            "layers": figures.map_layers(stake),
            "state": network.state,
        },
        cells=cartography.cells(rows),
        bands=[
            (band, *describe_band(band, stake), by_band.get(band, 0)) for band in bands_of(stake)
        ],
        high=by_band.get(HIGH_BAND, 0),
        assessed=totals.assessed_m2 / size if chosen["measure"] else totals.assessed,
        expected=totals.high_risk_structures_m2 / size
        if chosen["measure"]
        else totals.high_risk_structures,
        share=wanted.class_range.total(shares) / 100 if wanted.class_range and shares else None,
        unlocated=int(rows["latitude"].isna().sum()),
        unassessed=int((rows["band"] == UNASSESSED).sum()),
    )
