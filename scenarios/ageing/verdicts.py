"""These sentences say how far to trust an ageing model."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from bridgeapp.ui.formats import number, percent
from scenarios.ageing.models import AgeingModel
from scenarios.ageing.schema import StoredChain

FEWEST_SCORED_PAIRS = 100
CLEAR_GAIN = 0.05
LARGEST_BIAS = 0.25
SIGNIFICANCE = 0.05
PARTS = ("centre", "road", "family")
"""A fit may learn from the structures that have one value of these."""


def verdict(model: AgeingModel) -> tuple[str, str]:
    """Return a verdict of a few words on a model, and the reason for it."""
    test = model.backtest_scores
    if not test or test.scored_pairs < FEWEST_SCORED_PAIRS or not test.no_change:
        return _("Untested: take its forecasts as indications."), _(
            "Testing needs a hundred components or more, each inspected three times."
        )
    gain = 1 - test.likelihood / test.no_change
    forecast = sum(chance * count for chance, _share, count in test.calibration)
    happened = sum(share * count for _chance, share, count in test.calibration)
    figures = {
        "year": test.year,
        "gain": percent(abs(gain)),
        "forecast": number(forecast),
        "happened": number(happened),
        "pairs": number(test.scored_pairs),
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


def are_comparable(model: AgeingModel, other: AgeingModel) -> bool:
    """Say whether two versions were scored on the same pairs of inspections."""

    def pairs_of(own: AgeingModel) -> list[object]:
        test, request = own.backtest_scores, own.fit_request
        scope = [getattr(request, name) for name in (*PARTS, "kind")]
        return [test and (test.year, test.scored_pairs), *scope]

    return pairs_of(model) == pairs_of(other)


def drops_family(model: AgeingModel, kind: str) -> bool:
    """Say whether rates by family were asked for, and this kind's chain has none."""
    request = model.fit_request
    is_asked = "family" in request.covariates and request.kind in ("", kind)
    return is_asked and not model.chain_by_kind[kind].families


def checks(chain: StoredChain) -> Iterator[str]:
    sentences = [
        (
            chain.tests.homogeneity,
            _("Constant rates over time"),
            _("the later half of the history ages faster"),
            _("the later half of the history ages more slowly"),
        ),
        (
            chain.tests.order,
            _("No memory of earlier grades"),
            _("a component that has just lost a grade loses the next sooner"),
            _("a component that has just lost a grade keeps the next longer"),
        ),
    ]
    for test, assumption, faster, slower in sentences:
        if test is None:
            yield _("%s: the cells are too thin to test this.") % assumption
            continue
        p_value = ("< " if test.p_value < 0.001 else "= ") + number(max(test.p_value, 0.001), 3)
        figures = {
            "statistic": number(test.statistic, 1),
            "degrees": test.degrees,
            "p": p_value,
        }
        finding = _("nothing speaks against it")
        if test.p_value < SIGNIFICANCE:
            finding = _("rejected, as %s") % (faster if test.is_faster else slower)
        yield _("%(assumption)s: %(finding)s (χ² = %(statistic)s, %(degrees)s df, p %(p)s).") % (
            figures | {"assumption": assumption, "finding": finding}
        )
