"""What is wrong with a study's inputs taken together, by the field at fault."""

from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import number
from scenarios.questions.forms import Faults
from scenarios.questions.schema import Values
from scenarios.studies.inspection.choices import Ceiling, Offer, Subject, ceiling_months, own
from scenarios.studies.inspection.services.model_inputs import Brief, typed_brief
from scenarios.studies.inspection.services.stock import chosen_structures, listed_numbers

LONGEST_LIFE_YEARS = 3000
MOST_POLICY_YEARS = 100_000
"""For the defect's solver."""
MOST_CYCLE_YEARS = 50_000_000
MOST_NAMED = 5


def faults(network: Network, inputs: Values) -> list[tuple[str, str]]:
    found = [*_intervals(inputs), *_techniques(inputs)]
    if inputs["subject"] == Subject.FITTED:
        return [*found, *_structures(network, inputs)]
    if inputs["subject"] == Subject.TYPED:
        found += _typed_grades(inputs)
    return found or list(too_large(typed_brief(inputs)))


def _intervals(inputs: Values) -> Faults:
    shortest, ceiling = inputs["shortest_years"], ceiling_months(inputs)
    if own(inputs, "longest_years") < shortest:
        yield "longest_years", _("Enter at least the shortest interval, %s.") % shortest
    if own(inputs, "ceiling") == Ceiling.OWN and ceiling is None:
        yield "months", _("Enter the ceiling.")
    if ceiling and 12 * shortest > ceiling:
        yield "shortest_years", _("With this ceiling, enter at most %s.") % (ceiling // 12)


def _techniques(inputs: Values) -> Faults:
    if inputs.get("offer", Offer.CATALOGUE) == Offer.CATALOGUE:
        names = [row["name"] for row in own(inputs, "techniques")]
        if not names:
            yield "techniques", _("Add at least one row.")
        elif len(set(names)) < len(names):
            yield "techniques", _("Give each technique its own name.")


def _typed_grades(inputs: Values) -> Faults:
    rows = own(inputs, "grades")
    if len(rows) < 2:
        yield "grades", _("Give at least two grades.")
    elif any(row["worsening_pct"] is None for row in rows[:-1]):
        yield "grades", _("Every grade but the last needs a chance of worsening.")
    elif (own(inputs, "threshold") or 0) > len(rows):
        text = _("Enter a whole number from %(low)s to %(high)s.")
        yield "threshold", text % {"low": 2, "high": len(rows)}


def _structures(network: Network, inputs: Values) -> Faults:
    threshold = own(inputs, "threshold")
    if threshold and int(threshold) <= int(own(inputs, "restored")):
        yield "threshold", _("Choose a grade worse than the one that a repair gives.")
    found = set(chosen_structures(network, inputs).values_list("number", flat=True))
    if missing := [each for each in listed_numbers(inputs["numbers"]) if each not in found]:
        text = _("Not in service with this component graded, or outside the filters: %s.")
        yield "numbers", text % ", ".join(missing[:MOST_NAMED])
    elif not found:
        yield "component", _("None of these structures has a graded component of this kind.")


def too_large(brief: Brief) -> Faults:
    inputs, life = brief.inputs, brief.subject.rough_life_years()
    values = {"life": number(life)}
    if inputs["subject"] == Subject.DEFECT:
        count, most = len(brief.policies()), int(MOST_POLICY_YEARS / life)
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
    if inputs["cycles"] and life > LONGEST_LIFE_YEARS:
        text = _("A life of %(life)s years is too long to simulate. Leave the cycles empty.")
        yield "cycles", text % values
    elif (inputs["cycles"] or 0) * life > MOST_CYCLE_YEARS:
        text = _("With a life of %(life)s years, at most %(most)s cycles can be simulated.")
        yield "cycles", text % (values | {"most": number(MOST_CYCLE_YEARS // life)})
