"""These services compute the chloride study, one face's calibration, and the calculator."""

from scenarios.pages.chloride.services.study import current_study, has_faces

__all__ = ["current_study", "has_faces"]
