"""The application uses these names, which are not released and may change."""

from models_engine.studies.ship.crossing import Factors
from models_engine.studies.ship.feasibility import FREQUENT_LOSS
from models_engine.studies.ship.impacts import impacts
from models_engine.studies.ship.options import MOST_SETS, Chosen, Option, count_sets
from models_engine.studies.ship.uncertainty import Ranges

__all__ = [
    "FREQUENT_LOSS",
    "MOST_SETS",
    "Chosen",
    "Factors",
    "Option",
    "Ranges",
    "count_sets",
    "impacts",
]
