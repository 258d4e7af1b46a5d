"""These checks find what is wrong with a study's inputs taken together, by the input at fault."""

from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import number
from scenarios.questions.forms import Faults
from scenarios.studies.inspection.schema.inputs import (
    Ceiling,
    FittedComponent,
    GrowingDefect,
    Inputs,
    TypedComponent,
)
from scenarios.studies.inspection.services.model_inputs import (
    PolicyModelInputs,
    defect_model,
    typed_model,
)
from scenarios.studies.inspection.services.structures import chosen_structures

LONGEST_LIFE_YEARS = 3000
MOST_POLICY_YEARS = 100_000
"""The defect's solver takes a time proportional to the count of policies times the life."""
MOST_CYCLE_YEARS = 50_000_000
MOST_NAMED = 5


def faults(network: Network, inputs: Inputs) -> list[tuple[str, str]]:
    subject = inputs.subject
    found = [*_interval_faults(inputs), *_technique_faults(inputs)]
    if isinstance(subject, FittedComponent):
        return [*found, *structure_faults(network, subject)]
    if isinstance(subject, GrowingDefect):
        return found or list(size_faults(defect_model(inputs, subject)))
    found += _grade_faults(subject)
    return found or list(size_faults(typed_model(inputs, subject)))


def _interval_faults(inputs: Inputs) -> Faults:
    shortest, ceiling = inputs.shortest_years, inputs.ceiling_months
    if inputs.longest_years < shortest:
        yield "longest_years", _("Enter at least the shortest interval, %s.") % shortest
    if inputs.ceiling == Ceiling.OWN and ceiling is None:
        yield "months", _("Enter the ceiling.")
    if ceiling and 12 * shortest > ceiling:
        yield "shortest_years", _("With this ceiling, enter at most %s.") % (ceiling // 12)


def _technique_faults(inputs: Inputs) -> Faults:
    subject = inputs.subject
    if isinstance(subject, GrowingDefect) and not subject.uses_catalogue:
        return
    names = [technique.name for technique in subject.techniques]
    if not names:
        yield "techniques", _("Add at least one row.")
    elif len(set(names)) < len(names):
        yield "techniques", _("Give each technique its own name.")


def _grade_faults(component: TypedComponent) -> Faults:
    grades = component.grades
    if len(grades) < 2:
        yield "grades", _("Give at least two grades.")
    elif any(grade.worsening_pct is None for grade in grades[:-1]):
        yield "grades", _("Every grade but the last needs a chance of worsening.")
    elif (component.threshold or 0) > len(grades):
        text = _("Enter a whole number from %(low)s to %(high)s.")
        yield "threshold", text % {"low": 2, "high": len(grades)}


def structure_faults(network: Network, component: FittedComponent) -> Faults:
    if component.threshold is not None and component.threshold <= component.restored:
        yield "threshold", _("Choose a grade worse than the one that a repair gives.")
    found = set(chosen_structures(network, component).values_list("number", flat=True))
    if missing := [listed for listed in component.listed_numbers if listed not in found]:
        text = _("Not in service with this component graded, or outside the filters: %s.")
        yield "numbers", text % ", ".join(missing[:MOST_NAMED])
    elif not found:
        yield "component", _("None of these structures has a graded component of this kind.")


def size_faults(model: PolicyModelInputs) -> Faults:
    """Refuse a study that would take too long to solve or to simulate."""
    cycles, life = model.inputs.cycles, model.subject.rough_life_years()
    values = {"life": number(life)}
    if isinstance(model.inputs.subject, GrowingDefect):
        count, most = len(model.policies()), int(MOST_POLICY_YEARS / life)
        if life > LONGEST_LIFE_YEARS:
            text = _("It would take %(life)s years to fail; at most %(most)s can be followed.")
            yield "growth_pct", text % (values | {"most": number(LONGEST_LIFE_YEARS)})
            return
        if count > most:
            text = _(
                "This makes %(count)s policies, and at most %(most)s can be solved for so slow a "
                "defect. Try fewer intervals, techniques or thresholds."
            )
            yield "longest_years", text % {"count": number(count), "most": number(most)}
    if cycles and life > LONGEST_LIFE_YEARS:
        text = _("A life of %(life)s years is too long to simulate. Leave the cycles empty.")
        yield "cycles", text % values
    elif (cycles or 0) * life > MOST_CYCLE_YEARS:
        text = _("With a life of %(life)s years, at most %(most)s cycles can be simulated.")
        yield "cycles", text % (values | {"most": number(MOST_CYCLE_YEARS // life)})
