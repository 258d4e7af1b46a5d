"""These forms hold the chloride settings, and a face that is not in the inventory."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from scenarios.ageing.models import ChlorideSettings
from scenarios.pages.chloride.schema import SURFACE_LABELS, CalculatorInputs

LOAD_FIELDS = {
    "flux": "flux",
    "constant": "surface_pct",
    "rising": "rise_pct",
    "fib": "surface_pct",
}
"""Each load has its own unit, so a change of model must not carry the number over."""


class ChlorideSettingsForm(forms.ModelForm):
    class Meta:
        model = ChlorideSettings
        fields = [
            "method",
            "uses_thesis_form",
            "threshold_pct",
            "background_pct",
            "cover_mm",
            "diffusion",
            "density_kg_m3",
            "cement_kg_m3",
            "cover_spread",
            "diffusion_spread",
            "flux_spread",
            "threshold_spread",
        ]
        help_texts = {
            "cover_spread": _(
                "Spreads are coefficients of variation. A cover survey replaces this one."
            )
        }

    def clean(self) -> None:
        if self.cleaned_data.get("background_pct", 0) >= self.cleaned_data.get("threshold_pct", 1):
            self.add_error("background_pct", _("It must be below the threshold."))


class CalculatorForm(forms.Form):
    model = forms.ChoiceField(
        label=_("Model"),
        choices=[*SURFACE_LABELS.items(), ("fib", _("fib Bulletin 34"))],
    )
    flux = forms.FloatField(
        label=_("Flux J (g/m² a year)"), min_value=1e-4, max_value=500, required=False
    )
    surface_pct = forms.FloatField(
        label=_("Surface Cs (% of concrete)"), min_value=1e-4, max_value=5, required=False
    )
    rise_pct = forms.FloatField(
        label=_("Rise W (% of concrete a year)"), min_value=1e-5, max_value=1, required=False
    )
    diffusion = forms.FloatField(
        label=_("D (10⁻¹² m²/s)"),
        min_value=0.01,
        max_value=100,
        help_text=_("For fib, at 28 days."),
    )
    cover_mm = forms.FloatField(label=_("Cover (mm)"), min_value=1, max_value=200)
    threshold_pct = forms.FloatField(
        label=_("Threshold (% of concrete)"),
        min_value=0.005,
        max_value=1,
    )
    age_years = forms.FloatField(label=_("Age (years)"), min_value=1, max_value=200)
    binder = forms.ChoiceField(
        label=_("Binder"),
        choices=[
            ("portland", _("Portland")),
            ("fly_ash", _("With fly ash")),
            ("slag", _("With slag")),
        ],
    )
    temperature_c = forms.FloatField(
        label=_("Mean temperature (°C)"),
        min_value=-10,
        max_value=40,
        required=False,
        help_text=_("For fib."),
    )
    in_splash_zone = forms.BooleanField(label=_("In the splash zone"), required=False)

    @staticmethod
    def defaults(settings: ChlorideSettings) -> dict[str, Any]:
        shared = {
            name: getattr(settings, name) for name in ("diffusion", "cover_mm", "threshold_pct")
        }
        loads = {"flux": 12, "surface_pct": 0.4, "rise_pct": 0.015}
        return (
            shared
            | loads
            | {"model": "flux", "age_years": 36, "binder": "portland", "temperature_c": 20}
        )

    def clean(self) -> None:
        values = self.cleaned_data
        if (name := LOAD_FIELDS.get(values.get("model", ""))) and name not in self.errors:
            values["load"] = values[name]
            if values[name] is None:
                self.add_error(name, _("This model needs it."))

    def inputs(self) -> CalculatorInputs:
        asked = {name: self.cleaned_data[name] for name in CalculatorInputs.model_fields}
        return CalculatorInputs.model_validate(
            {name: value for name, value in asked.items() if value is not None}
        )
