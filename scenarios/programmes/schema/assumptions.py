"""A works programme stores the prices and the gaps in the data that it rests on."""

from scenarios.ageing.hindcast.schema import TrackRecord
from scenarios.results.schema import Record
from scenarios.stock.portfolio.schema import TreatmentTerms
from scenarios.stock.schema import StockAssumptions


class ChlorideSpreads(Record):
    cover_spread: float
    diffusion_spread: float
    flux_spread: float
    threshold_spread: float


class ActionCost(Record):
    kind: str
    unit: str
    name: str
    grades: str
    unit_cost: float
    fixed_cost: float
    is_confirmed: bool


class Assumptions(StockAssumptions):
    assumed_quantity: int
    by_overall_grade: int
    chloride_spreads: ChlorideSpreads
    actions: list[ActionCost]
    treatments: list[TreatmentTerms] = []
    assumed_areas: int = 0
    """This many structures are priced at a usual size, for want of a deck area."""
    last_work_id: int = 0
    """The works up to this id were in the inventory already."""
    track_record: TrackRecord | None = None
    """A simulated result has this, unless it is of the first release, whose futures saw all."""

    @property
    def has_placeholder_costs(self) -> bool:
        return not all(priced.is_confirmed for priced in self.treatments or self.actions)
