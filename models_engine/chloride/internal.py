"""The application uses these names, which are not released and may change."""

from models_engine.chloride import fib
from models_engine.chloride.regression import BORROWED, THESIS_FORM
from models_engine.chloride.reliability import drawn

__all__ = ["BORROWED", "THESIS_FORM", "drawn", "fib"]
