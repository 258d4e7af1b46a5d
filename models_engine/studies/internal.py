"""The application uses these names, which are not released and may change."""

from models_engine.studies.detours import yearly_detour_cost

__all__ = ["yearly_detour_cost"]
