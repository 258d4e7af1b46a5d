"""An assessment stores where each component's forecast starts from, so as to explain it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from scenarios.risk.arrays import ForecastOrigins
from scenarios.stock.faces import FLUX_SOURCES
from scenarios.stock.kind_stock import KindStock
from scenarios.stock.laws.base import Origin

COLUMNS = ("known_year", "indicator", "renewed_year", "renewed_indicator")


def forecast_origins(stocks: Sequence[KindStock]) -> ForecastOrigins:
    """Return the origins of all components, in the order of the assessment's other arrays."""
    rows = pd.concat([stock.rows.reindex(columns=[*COLUMNS, "flux_source"]) for stock in stocks])
    return ForecastOrigins(
        origin=rows[list(COLUMNS)].to_numpy(float),
        flux_source=pd.Index(FLUX_SOURCES).get_indexer(pd.Index(rows["flux_source"])),
        durations=np.concatenate([stock.durations() for stock in stocks]).astype(float),
    )


def origin_at(origins: ForecastOrigins, position: int) -> Origin:
    """Return the origin of the component at this position in the assessment's arrays."""
    known_year, known_indicator, renewed_year, renewed_indicator = origins.origin[position]
    source = origins.flux_source[position]
    return Origin(
        known_year=known_year,
        known_indicator=known_indicator,
        renewed_year=renewed_year,
        renewed_indicator=renewed_indicator,
        durations_years=origins.durations[position],
        flux_source=FLUX_SOURCES[source] if source >= 0 else "",
    )
