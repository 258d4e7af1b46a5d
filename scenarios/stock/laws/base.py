"""The application asks these things of an ageing law, and never which law it is."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np
import pandas as pd

from bridgeapp.networks.models import Network
from inventory.models import ComponentKind
from models_engine.ageing_law import AgeingLaw
from models_engine.arrays import FloatArray
from models_engine.simulation.internal import Uncertainty
from scenarios.ageing.models import AgeingModel
from scenarios.stock.schema import StockAssumptions

if TYPE_CHECKING:
    from scenarios.stock.kind_stock import KindStock


@dataclass(frozen=True)
class Origin:
    """One component's forecast starts from these values. Years are decimal, and NaN is unknown."""

    known_year: float
    known_indicator: float
    renewed_year: float
    renewed_indicator: float
    durations_years: FloatArray
    flux_source: str
    """This is one of `faces.FLUX_SOURCES`, or empty for a component that is not a face."""
    known_grade: str
    """This is the grade that `known_indicator` stands for, on the component's own scale."""


class KindLaw(ABC):
    """A kind of component ages by one such law, which holds no state of its own."""

    is_fitted: ClassVar[bool] = False
    """The law takes its rates from the network's ageing model."""
    starts_from_age: ClassVar[bool] = False
    """The law can forecast a component of known age that has never been graded."""
    has_faces: ClassVar[bool] = False
    """Each component is a face exposed to salt, and has a chloride page of its own."""

    def with_parameters(
        self, network: Network, rows: pd.DataFrame, kind_ids: Sequence[int]
    ) -> pd.DataFrame:
        """Return the network's components with the columns that the law needs for these kinds."""
        return rows

    def durations(self, stock: KindStock) -> FloatArray:
        """Return the years from each whole indicator to the next, shaped (component, 3)."""
        kind = stock.kind
        return np.tile([kind.t12_years, kind.t23_years, kind.t34_years], (len(stock.rows), 1))

    @abstractmethod
    def build(self, stock: KindStock, model: AgeingModel, years: range) -> AgeingLaw:
        """Return the engine's law for these components over these years."""

    @abstractmethod
    def uncertainty(
        self, stock: KindStock, model: AgeingModel, first_year: int, duration_spread: float
    ) -> Uncertainty:
        """Return what a simulation draws about the law's parameters."""

    @abstractmethod
    def add_assumptions(
        self, assumptions: StockAssumptions, stock: KindStock, model: AgeingModel
    ) -> StockAssumptions:
        """Return the assumptions with what a reader must know of how these components age."""

    @abstractmethod
    def describe(
        self, kind: ComponentKind, model: AgeingModel, assumptions: StockAssumptions
    ) -> str:
        """Name the law and its parameters in a few words."""

    @abstractmethod
    def explain_origin(self, origin: Origin, year: int) -> str:
        """Say what one component's forecast for that year starts from, with no works."""
