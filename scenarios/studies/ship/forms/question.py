"""The form of a ship collision study opens on an invented crossing, or on one structure."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.ui.documents import Link
from bridgeapp.ui.formats import significant
from bridgeapp.ui.forms import AmountField, NumberField
from inventory.models import Structure
from scenarios.questions.fields import choice, optional_number, whole_number
from scenarios.questions.forms import QuestionForm
from scenarios.questions.schema import Values
from scenarios.studies.ship.forms import grids, initial_values, sections
from scenarios.studies.ship.schema.inputs import (
    SHIP,
    SHOWN_WHEN,
    Alignment,
    ClosureBasis,
    Density,
    Importance,
    Inputs,
)
from scenarios.studies.ship.services import structures
from scenarios.studies.ship.services.checks import faults_in

LARGEST_ID = 2**62


def _amount(label: Any, **options: Any) -> AmountField:
    return AmountField(label=label, required=False, **options)


class ShipForm(QuestionForm[Inputs]):
    inputs_model = Inputs
    submit_label = _("Compute the study")
    shown_when = SHOWN_WHEN

    structure = forms.IntegerField(
        min_value=1, max_value=LARGEST_ID, widget=forms.HiddenInput, required=False
    )
    importance = choice(_("Yearly limit on collapse"), Importance.choices)
    years = whole_number(_("Service life (years)"), 1, 200)
    discount_pct = NumberField(0, 20, label=_("Discount rate (%)"))
    every_strike = forms.BooleanField(
        label=_("Count a repair after every strike"),
        required=False,
        help_text=_(
            "Otherwise the 1983 method counts those after destructive strikes, and Method II none."
        ),
    )
    edge_m = NumberField(
        0, 10_000, label=_("Channel edge (m)"), help_text=_("From the sailing line.")
    )
    drift_m_s = NumberField(
        0, 10, label=_("Mean current (m/s)"), help_text=_("At which a vessel drifts.")
    )
    alignment = choice(_("Channel"), Alignment.choices)
    turn_degrees = optional_number(_("Angle of the bend (°)"), 0, 180)
    current_knots = NumberField(0, 15, label=_("Current along (knots)"))
    cross_current_knots = NumberField(0, 5, label=_("Current across (knots)"))
    density = choice(_("Traffic density"), Density.choices)
    growth_pct = NumberField(-10, 10, label=_("Traffic growth (% a year)"))
    out_of_control = NumberField(
        0.001,
        30,
        label=_("Out of control, in 10,000 transits"),
        help_text=_("The paper's order of magnitude is 1."),
    )
    mean_length_m = optional_number(
        _("Mean vessel length (m)"),
        1,
        1000,
        help_text=_("Empty: the mean of the classes."),
    )
    closure = choice(_("Cost of closure"), ClosureBasis.choices)
    investment = _amount(_("Investment in the bridge (¤)"))
    return_pct = optional_number(_("Least return (%)"), 0, 30)
    upkeep_pct = optional_number(_("Upkeep (% a year)"), 0, 20)
    traffic = optional_number(_("Vehicles a day, all directions"), 0, 2_000_000)
    truck_pct = optional_number(_("Trucks (%)"), 0, 100)
    detour_km = optional_number(_("Detour (km)"), 0, 2000)
    car_cost = optional_number(_("Cost of a car (¤ a km)"), 0, 10_000)
    truck_cost = optional_number(_("Cost of a truck (¤ a km)"), 0, 10_000)
    closure_cost = _amount(_("Closure (¤ a year)"))
    port_cost = _amount(_("Port interruption (¤ a year)"), help_text=_("Optional."))
    casualty_cost = _amount(_("Casualties (¤ a collapse)"), help_text=_("Optional."))
    draws = whole_number(_("Cases drawn"), 100, 10_000)
    seed = whole_number(_("Seed"), 0, 10**9)

    def prepare(self, given: Mapping[str, Any]) -> None:
        self.fields |= grids.editable_tables()
        for name, value in (initial_values.figures() | initial_values.tables()).items():
            self.fields[name].initial = value
        self.subject = structures.find(self.network, self.current("structure"))
        self.sections = [replace(sections.BRIDGE, advice=_advice(self.subject)), *sections.OTHERS]

    @classmethod
    def starts(cls, network: Network) -> list[Link]:
        return [
            Link(gettext("Worked example"), f"?kind={SHIP}"),
            Link(gettext("Choose a structure"), network.url("ship-screening")),
        ]

    @classmethod
    def opening(cls, network: Network, query: Mapping[str, str]) -> Values:
        if not query.get("structure"):
            return {}
        structure = cls(network, initial={"structure": query["structure"]}).subject
        if structure is None:
            raise UserError(_("This structure no longer exists."))
        figures = structures.closure_figures(structure).model_dump(mode="json")
        return {"structure": structure.pk, "mean_length_m": None, **figures}

    @classmethod
    def checked(cls, network: Network, given: Values) -> Inputs:
        inputs = super().checked(network, given)
        if given.get("structure") and inputs.structure is None:
            raise UserError(_("This network has no such %s.") % "structure")
        return inputs

    def clean_structure(self) -> int | None:
        """Make a copied study follow a merged structure, and let go of a deleted one."""
        return self.subject.pk if self.subject else None

    def clean(self) -> None:
        for name, (other, values) in self.shown_when.items():
            applies = self.cleaned_data.get(other) in values and name not in self.errors
            if applies and self.cleaned_data[name] is None:
                self.add_error(name, self.fields[name].error_messages["required"])
        if not self.errors:
            for name, fault in faults_in(self.inputs()):
                self.add_error(name, fault)


def _advice(structure: Structure | None) -> str:
    if structure is None:
        return gettext(
            "This study screens; it does not design. It opens on an invented crossing, since the "
            "1983 paper has no example."
        )
    text = gettext(
        "A study of %(structure)s. The inventory gives its road traffic, detour and value, but "
        "neither vessels nor piers: those of a new study are invented. The bridge stays “not "
        "assessed” until you replace them."
    )
    sentences = [text % {"structure": structures.label_of(structure)}]
    if width := structure.navigation_clearance_m:
        text = gettext("Its navigable width is %(width)s m.")
        sentences.append(text % {"width": significant(width, 5)})
    return " ".join(sentences)
