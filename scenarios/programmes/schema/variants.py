"""A variant with closer inspections or shorter lead times is put into words."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from bridgeapp.ui.formats import number, percent, short_estimate
from scenarios.programmes.schema.inputs import Inputs
from scenarios.programmes.schema.outcome import StatedTarget, Variant
from scenarios.programmes.schema.targets import write_in_unit


def variant_name(variant: Variant, inputs: Inputs) -> str:
    """Name what a variant changes in the scenario with these inputs."""
    is_closer = variant.yearly_inspections_from != inputs.yearly_inspections_from
    is_sooner = variant.lead_years_saved != inputs.lead_years_saved
    if is_closer and is_sooner:
        return _("Inspect yearly from %s, and act a year sooner") % variant.yearly_inspections_from
    if is_closer:
        return _("Inspect yearly from %s") % variant.yearly_inspections_from
    return _("Act a year sooner") if is_sooner else _("As it stands")


def variant_in_words(variant: Variant, targets: Sequence[StatedTarget], currency: str) -> str:
    """Say what a variant makes possible with no limit on money, and what it costs."""
    floors = ", ".join(map(write_in_unit, targets, variant.floors))
    said = [_("at best %s, with no limit on money.") % floors]
    if variant.chance:
        said.append(_("The chance is then %s.") % percent(variant.chance.value))
    if variant.extra_cost:
        said.append(
            _("It costs about %s, besides the works.")
            % short_estimate(variant.extra_cost, currency)
        )
    if variant.extra_inspections:
        said.append(_("Extra inspections: %s.") % number(variant.extra_inspections))
    return " ".join(said)
