"""Under the chloride law, each face has durations of its own, from the salt that reaches it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd
from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import number
from inventory.models import ComponentKind
from models_engine.arrays import FloatArray
from models_engine.simulation import UncertainChloride
from scenarios.ageing.hindcast.services import drift_of
from scenarios.ageing.models import AgeingModel
from scenarios.stock.faces import DURATIONS, Faces, settings_of
from scenarios.stock.laws.base import Origin
from scenarios.stock.laws.durations import SetDurations
from scenarios.stock.schema import StockAssumptions

if TYPE_CHECKING:
    from scenarios.stock.kind_stock import KindStock

FACE_PARAMETERS = ("cover", "flux", "flux_spread", "diffusion", "diffusion_spread")


class ChlorideIngress(SetDurations):
    has_faces = True

    def with_parameters(
        self, network: Network, rows: pd.DataFrame, kind_ids: Sequence[int]
    ) -> pd.DataFrame:
        faces = Faces(network, rows, kind_ids).table
        columns = ["component", "flux_source", *DURATIONS, *FACE_PARAMETERS]
        return rows.merge(faces.reindex(columns=columns), on="component", how="left")

    def durations(self, stock: KindStock) -> FloatArray:
        return stock.rows[DURATIONS].to_numpy()

    def uncertainty(
        self, stock: KindStock, model: AgeingModel, first_year: int, duration_spread: float
    ) -> UncertainChloride:
        settings = settings_of(stock.kind.network)
        measured_spread = stock.rows["cover_deviation_mm"] / stock.rows["cover"]
        faces = stock.rows.assign(
            threshold=settings.threshold_pct,
            threshold_spread=settings.threshold_spread,
            cover_spread=measured_spread.fillna(settings.cover_spread),
        )
        names = ["cover", "diffusion", "flux", "threshold"]
        # Multiplying both D and J by a factor divides every duration by it.
        return UncertainChloride(
            faces[names].to_numpy(float) * [1, stock.speed, stock.speed, 1],
            faces[[f"{name}_spread" for name in names]].to_numpy(float),
            settings.background_pct,
            settings.density_kg_m3,
            [self.last_known(stock, first_year)],
            drift_of(model),
        )

    def add_assumptions(
        self, assumptions: StockAssumptions, stock: KindStock, model: AgeingModel
    ) -> StockAssumptions:
        borrowed = int((stock.rows["flux_source"] == "borrowed").sum())
        return assumptions.replace(
            chloride_kinds=(*assumptions.chloride_kinds, stock.kind.name),
            borrowed_fluxes=assumptions.borrowed_fluxes + borrowed,
        )

    def describe(
        self, kind: ComponentKind, model: AgeingModel, assumptions: StockAssumptions
    ) -> str:
        return _("Chloride ingress")

    def explain_origin(self, origin: Origin, year: int) -> str:
        """Say where the face's flux comes from, then whether law or inspection governs."""
        sentences = [_explain_flux(origin), super().explain_origin(origin, year)]
        return " ".join(filter(None, sentences))


def _explain_flux(origin: Origin) -> str:
    if not origin.flux_source:
        return ""
    sentences = {
        "cores": _("By its cores, it reaches the steel at %s years of age."),
        "regression": _(
            "By regression on other faces' cores, it reaches the steel at %s years of age."
        ),
        "borrowed": _(
            "At a flux borrowed from another network, it reaches the steel at %s years of age."
        ),
    }
    return sentences[origin.flux_source] % number(float(origin.durations_years[0]))
