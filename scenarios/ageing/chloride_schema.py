"""A chloride study stores its faces and its regressions, each with its own schema version."""

from typing import Literal

from scenarios.results.schema import Record, Versioned

FluxSource = Literal["cores", "regression", "borrowed"]


class FaceExposure(Record):
    """A face's flux may be regressed on these variables. One that is unknown is None."""

    altitude: float | None
    distance: float | None
    salt: float | None
    traffic: float | None


class StudiedFace(Versioned):
    """A face is stored with its parameters and its chance of corrosion."""

    component: int
    structure: int
    group: str
    """The component kinds that share a regression go by the code of one of them."""
    flux: float
    """The flux is in g/m² a year."""
    flux_source: FluxSource
    is_outside: bool
    """The exposure is unknown or outside the range sampled, so the flux is extrapolated."""
    cover: float
    """The cover is in mm."""
    cover_is_assumed: bool
    diffusion: float
    """The diffusion coefficient is in 10⁻¹² m²/s."""
    exposure: FaceExposure
    born: float
    """The face's age runs from this decimal year."""
    initiation_year: int
    is_started: bool = False
    """Its cores hold the threshold at the steel, so that every chance is 1."""
    chances: list[float]
    """Corrosion has started with these chances, one for each of the study's years."""
    handback_chance: float
    modelled: float
    """Chloride alone gives this indicator in the study's first year."""
    inspected: float | None
    """The last inspection, if there is one, gives this indicator in the same year."""
    band_doubt: float
    """This is the chance that the risk band at handback is not the most likely one."""
    criticality: float
    """This is the mean criticality at handback."""


class StoredRegression(Versioned):
    """A regression gives the flux of the faces with no cores; see `chloride.FluxRegression`."""

    coefficients: dict[str, float]
    error: float
    ranges: dict[str, tuple[float, float]]
    is_physical: bool
