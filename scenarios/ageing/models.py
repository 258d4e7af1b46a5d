"""A network stores versions of its ageing model, its chloride settings and its chloride study."""

from functools import cached_property
from typing import Any

import numpy as np
from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from models_engine.arrays import FloatArray
from scenarios.ageing.chloride_schema import StoredRegression, StudiedFace
from scenarios.ageing.hindcast.schema import Findings
from scenarios.ageing.schema import FitRequest, StoredBacktest, StoredChain
from scenarios.results.models import Result


class AgeingModel(Result):
    """Results use the version published last. Once stored, only its publication changes.

    Its JSON columns are read through `fit_request`, `chain_by_kind` and `backtest_scores`.
    """

    version = models.PositiveIntegerField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    request = models.JSONField(default=dict)
    chains = models.JSONField()
    backtest = models.JSONField(null=True)
    published_at = models.DateTimeField(null=True)
    is_automatic = models.BooleanField(default=True)
    """A version that nobody chose to publish is fitted again whenever the inventory changes."""

    class Meta(Result.Meta):
        constraints = [models.UniqueConstraint(fields=["network", "version"], name="model_version")]

    def __str__(self) -> str:
        return f"v{self.version}"

    def get_absolute_url(self) -> str:
        return f"{self.network.url('ageing')}?version={self.version}"

    @property
    def is_stale(self) -> bool:
        return self.data_version != self.network.data_version

    @cached_property
    def fit_request(self) -> FitRequest:
        return FitRequest.from_stored(self.request)

    @cached_property
    def chain_by_kind(self) -> dict[str, StoredChain]:
        """The chains are keyed by the code of their component kind."""
        return {code: StoredChain.from_stored(chain) for code, chain in self.chains.items()}

    @cached_property
    def backtest_scores(self) -> StoredBacktest | None:
        return StoredBacktest.from_stored(self.backtest) if self.backtest else None

    def generator(self, kind_code: str) -> FloatArray:
        """Return a component kind's yearly rates, shaped (from, to)."""
        return np.array(self.chain_by_kind[kind_code].generator)


class Hindcast(Result):
    """A hindcast tests one version of the model on the network's past, and learns the drift.

    Its JSON column is read through `findings`.
    """

    ageing_model = models.ForeignKey(AgeingModel, models.CASCADE, related_name="hindcasts")
    outcome = models.JSONField()

    def __str__(self) -> str:
        return f"hindcast of {self.ageing_model}"

    def get_absolute_url(self) -> str:
        return f"{self.network.url('hindcast')}?record={self.pk}"

    @property
    def is_stale(self) -> bool:
        return self.data_version != self.network.data_version

    @cached_property
    def findings(self) -> Findings:
        return Findings.from_stored(self.outcome)


def _within(low: float, high: float) -> dict[str, Any]:
    return {"validators": [MinValueValidator(low), MaxValueValidator(high)]}


class ChlorideSettings(models.Model):
    class Method(models.TextChoices):
        SLICES = "slices", _("Fitted to the slices")
        BAND = "band", _("The thesis's band (cautious)")

    network = models.OneToOneField(Network, models.CASCADE, related_name="+")
    density_kg_m3 = models.FloatField(
        _("density of concrete (kg/m³)"), default=2400, **_within(1000, 4000)
    )
    cement_kg_m3 = models.FloatField(_("cement (kg/m³)"), default=350, **_within(100, 800))
    threshold_pct = models.FloatField(
        _("threshold (% of concrete mass)"), default=0.06, **_within(0.005, 1)
    )
    background_pct = models.FloatField(
        _("background (% of concrete mass)"), default=0, **_within(0, 0.5)
    )
    cover_mm = models.FloatField(_("cover, where unknown (mm)"), default=30, **_within(1, 200))
    diffusion = models.FloatField(
        _("D, where unknown (10⁻¹² m²/s)"), default=1.4, **_within(0.02, 50)
    )
    cover_spread = models.FloatField(_("spread of the cover"), default=0.25, **_within(0, 1))
    diffusion_spread = models.FloatField(_("spread of D"), default=0.3, **_within(0, 1))
    flux_spread = models.FloatField(
        _("spread of the flux"),
        default=0.3,
        help_text=_("Where it is borrowed; otherwise its fitted error."),
        **_within(0, 1),
    )
    threshold_spread = models.FloatField(
        _("spread of the threshold"), default=0.25, **_within(0, 1)
    )
    method = models.CharField(
        _("calibration"), max_length=10, choices=Method.choices, default=Method.SLICES
    )
    uses_thesis_form = models.BooleanField(
        _("Regress on altitude and distance, as the thesis does"),
        default=False,
        help_text=_("Otherwise the physically sensible form that predicts best is chosen."),
    )
    without_outer_slice = models.JSONField(default=list, blank=True)
    """The components with these ids are calibrated without their outer slice."""

    def __str__(self) -> str:
        return str(self.network)


class ChlorideStudy(Result):
    """A study holds every face's parameters and probabilities. A network keeps only its latest.

    Its faces and regressions are read through `studied_faces` and `regressions_by_group`.
    """

    network = models.ForeignKey(Network, models.CASCADE, related_name="chloride_studies")
    years: "models.JSONField[list[int], list[int]]" = models.JSONField()
    faces = models.JSONField()
    regressions = models.JSONField()

    def __str__(self) -> str:
        return f"{len(self.faces)} faces"

    @cached_property
    def studied_faces(self) -> list[StudiedFace]:
        return [StudiedFace.from_stored(face) for face in self.faces]

    @cached_property
    def regressions_by_group(self) -> dict[str, list[StoredRegression]]:
        """Each group of component kinds has the regression in use, then the other forms."""
        return {
            group: [StoredRegression.from_stored(form) for form in forms]
            for group, forms in self.regressions.items()
        }
