"""How far to trust a model, in plain words."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.ui.formats import number, percent
from scenarios.ageing.models import AgeingModel

FEWEST_SCORED_PAIRS = 100
CLEAR_GAIN = 0.05
LARGEST_BIAS = 0.25
SIGNIFICANCE = 0.05


def verdict(model: AgeingModel) -> tuple[str, str]:
    """A few words, and the reason for them."""
    test = model.backtest
    if not test or test["scored_pairs"] < FEWEST_SCORED_PAIRS or not test["no_change"]:
        return _("Untested: take its forecasts as indications."), _(
            "Testing needs a hundred components or more, each inspected three times."
        )
    gain = 1 - test["likelihood"] / test["no_change"]
    forecast, happened = (sum(row[n] * row[2] for row in test["calibration"]) for n in (0, 1))
    figures = {
        "year": test["year"],
        "gain": percent(abs(gain)),
        "forecast": number(forecast),
        "happened": number(happened),
        "pairs": number(test["scored_pairs"]),
    }
    reason = (
        _(
            "Fitted up to %(year)s, it erred %(gain)s less on later inspections than "
            "assuming no change."
        )
        if gain >= 0
        else _(
            "Fitted up to %(year)s, it erred %(gain)s more on later inspections than "
            "assuming no change."
        )
    )
    reason += " " + _(
        "It expected %(forecast)s of %(pairs)s components to get worse, and %(happened)s did."
    )
    if gain < 0:
        return _("Do not rely on it."), reason % figures
    if gain < CLEAR_GAIN or abs(forecast - happened) > LARGEST_BIAS * happened:
        return _("Use it with caution."), reason % figures
    return _("Sound for a network's budget, though not for one bridge's date."), reason % figures


def checks(chain: Mapping[str, Any]) -> Iterator[str]:
    sentences = {
        "homogeneity": (
            _("Constant rates over time"),
            _("the later half of the history ages faster"),
            _("the later half of the history ages more slowly"),
        ),
        "order": (
            _("No memory of earlier grades"),
            _("a component that has just lost a grade loses the next sooner"),
            _("a component that has just lost a grade keeps the next longer"),
        ),
    }
    for name, (assumption, faster, slower) in sentences.items():
        if (test := chain["tests"][name]) is None:
            yield _("%s: the cells are too thin to test this.") % assumption
            continue
        p_value = ("< " if test["p_value"] < 0.001 else "= ") + number(
            max(test["p_value"], 0.001), 3
        )
        figures = {
            "statistic": number(test["statistic"], 1),
            "degrees": test["degrees"],
            "p": p_value,
        }
        finding = _("nothing speaks against it")
        if test["p_value"] < SIGNIFICANCE:
            finding = _("rejected, as %s") % (faster if test["is_faster"] else slower)
        yield _("%(assumption)s: %(finding)s (χ² = %(statistic)s, %(degrees)s df, p %(p)s).") % (
            figures | {"assumption": assumption, "finding": finding}
        )
