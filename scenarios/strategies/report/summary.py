"""A strategy is listed, and compared with other scenarios, by these figures and curves."""

import numpy as np
from django.utils.translation import gettext as _

from scenarios.questions.summaries import Curve, Measure, ScenarioSummary
from scenarios.strategies.models import SavedStrategy
from scenarios.strategies.report import answers
from scenarios.strategies.schema.grades import span_in_words


def summary(saved: SavedStrategy) -> ScenarioSummary:
    outcome, trajectory = saved.outcome, saved.outcome.strategy
    years, labels, shares = outcome.years, outcome.labels, np.array(trajectory.shares)
    measures = [
        Measure(_("Expected spend"), sum(trajectory.spend), "money"),
        Measure(_("Present cost"), trajectory.present_cost, "money"),
        Measure(
            _("Highest yearly spend"), max(trajectory.spend) / saved.inputs.step_years, "money"
        ),
        Measure(_("Cost to restore at the end"), trajectory.backlog, "money"),
        Measure(_("Mean grade at the end"), trajectory.mean_grades[-1], decimals=2),
        *(
            Measure(_("In %s at the end") % label, float(share), "percent", 1)
            for label, share in zip(labels, shares[-1], strict=True)
        ),
    ]
    if outcome.simulation and (chance := outcome.chance):
        label, groups = _("Chance of meeting the targets"), outcome.simulation.groups
        measures.append(Measure(label, chance.value, "percent", 1, groups))
    step, middle = saved.inputs.step_years, len(labels) // 2
    yearly = (np.repeat(trajectory.spend, step) / step).tolist()
    curves = [
        Curve(_("Spend"), range(years[0] + 1, years[-1] + 1), yearly, "", is_money=True),
        Curve(_("Mean grade"), years, trajectory.mean_grades, _("1 is the best")),
        *(
            Curve(
                _("Share %s") % span_in_words(labels, grade, len(labels) - 1),
                years,
                (100 * shares[:, grade:].sum(axis=1)).tolist(),
                "%",
            )
            for grade in range(middle, min(middle + 2, len(labels)))
        ),
    ]
    return ScenarioSummary(answers.gist(saved), measures, curves)
