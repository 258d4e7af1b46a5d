"""The application uses these names, which are not released and may change."""

from models_engine.studies.ship.crossing import AS_STATED, Factors
from models_engine.studies.ship.feasibility import FREQUENT_LOSS
from models_engine.studies.ship.impacts import Impacts, impacts
from models_engine.studies.ship.options import MOST_SETS, Balance, Chosen, Option, count_sets
from models_engine.studies.ship.uncertainty import Ranges

__all__ = [
    "AS_STATED",
    "FREQUENT_LOSS",
    "MOST_SETS",
    "Balance",
    "Chosen",
    "Factors",
    "Impacts",
    "Option",
    "Ranges",
    "count_sets",
    "impacts",
]
