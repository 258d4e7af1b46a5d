"""An assessment stores where each component's forecast starts from, so as to explain it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from inventory.models import Grade, Scale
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


def origin_at(
    origins: ForecastOrigins, position: int, scale: Scale, latest: Grade | None
) -> Origin:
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
        known_grade=_grade_at(known_indicator, scale, latest),
    )


def _grade_at(indicator: float, scale: Scale, latest: Grade | None) -> str:
    """Name the grade behind an indicator. Rare grades share one, so the latest says which."""
    nearest = min(scale.states(), key=lambda grade: abs(grade.indicator - indicator))
    is_same = latest is not None and latest.state == nearest.state
    return str(latest) if is_same else scale.state_labels()[nearest.state]
