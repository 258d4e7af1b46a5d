"""What an engineer can ask of a fit."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy as _

from models_engine.markov.internal import published


class Estimator(models.TextChoices):
    LIKELIHOOD = "likelihood", _("Likelihood, on the true intervals")
    COUNTS = "counts", _("Counts of pairs of inspections")
    AGE_PROFILE = "age_profile", _("Age profile, from one survey")
    MATRIX = "matrix", _("A published or typed matrix")


class Treatment(models.TextChoices):
    LEAVE_OUT = "leave_out", _("Pure deterioration: leave out works and improvements")
    FOLD = "fold", _("Pure deterioration: count improvements as no change")
    MAINTAINED = "maintained", _("As maintained, with moves both ways")


COVARIATES = {
    "family": _("Family"),
    "centre": _("Maintenance centre"),
    "others": _("Condition of the other components"),
    "age": _("Age"),
    "traffic": _("Traffic"),
    "altitude": _("Altitude"),
    "salt": _("De-icing salt"),
}
USUAL_COVARIATES = tuple(name for name in COVARIATES if name != "centre")
"""What set centres apart in one period did not hold in the next, on Maryland."""

PUBLISHED = {
    "motorway": (
        _("Motorway network, 1997 to 2015 (Bellaft 2016)"),
        published.MOTORWAY_FIVE_YEARS,
        5,
    ),
    "motorway-maintained": (_("The same, repairs included"), published.MOTORWAY_AS_MAINTAINED, 5),
    "concrete": (
        _("Concrete bridges of 1973 to 1993, repairs included (Orcesi and Crémona)"),
        published.CONCRETE_YEARLY,
        1,
    ),
}
"""IQOA matrices, each with its name and its step in years."""


@dataclass(frozen=True)
class FitRequest:
    estimator: str = Estimator.LIKELIHOOD.value
    treatment: str = Treatment.LEAVE_OUT.value
    covariates: Sequence[str] = USUAL_COVARIATES
    """The other estimators heed only the family."""
    by_area: bool = True
    """How the counts estimator weighs pairs."""
    kind: str = ""
    """One component kind's code; the others then keep their published chains."""
    centre: str = ""
    road: str = ""
    family: str = ""
    """With the two above, the structures to learn from. The result applies to all."""
    matrix: Sequence[Sequence[float]] = ()
    step_years: float = 5
    backtest_year: int | None = None
    name: str = ""
