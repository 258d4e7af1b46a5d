"""These functions word an inspection study's recommendation, headline figures and warnings."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.documents import Notice, Tile, paragraph, sentence
from bridgeapp.ui.formats import number, percent, plural_count, short_money, significant
from scenarios.studies.inspection.models import SavedInspectionStudy
from scenarios.studies.inspection.schema.inputs import PER_YEARS

FEW_FAILURES = 30
"""Below this count of simulated failures, a normal margin is not to be trusted."""
MOST_TIES_NAMED = 5


def answer(study: SavedInspectionStudy) -> str:
    text = (
        _(
            "Inspect *%(every)s* with “%(technique)s”, and repair when the grade given is "
            "%(threshold)s or worse."
        )
        if study.outcome.grades
        else _(
            "Inspect *%(every)s* with “%(technique)s”, and repair when the reading reaches "
            "%(threshold)s."
        )
    )
    cost = (
        _("Inspections, repairs and failures then cost *%(cost)s a year* for the mean structure.")
        if study.outcome.workload
        else _("Inspections, repairs and failures then cost *%(cost)s a year*.")
    )
    terms = study.terms(study.best)
    return paragraph(sentence(text, **terms), sentence(cost, **terms), _against_today(study))


def _against_today(study: SavedInspectionStudy) -> str:
    if not (workload := study.outcome.workload):
        return ""
    currency, count = study.currency, number(workload.structures)
    if not workload.moves and study.best.technique == 0:
        text = _(
            "Today's intervals and technique need no change: inspections cost %(today)s a year in "
            "all."
        )
        return sentence(text, today=short_money(workload.today.inspection_cost, currency))
    text = ngettext(
        "For %(count)s structure, inspections cost *%(budget)s a year*, against %(today)s today.",
        "For %(count)s structures, inspections cost *%(budget)s a year*, against %(today)s today.",
        workload.structures,
    )
    return sentence(
        text,
        count=count,
        budget=short_money(workload.proposed.inspection_cost, currency),
        today=short_money(workload.today.inspection_cost, currency),
    )


def tiles(study: SavedInspectionStudy) -> list[Tile]:
    best, rate = study.best, study.inputs.discount_rate
    remark = _("by the exact solver")
    if drawn := best.simulated:
        remark = _("simulated: %(cost)s ± %(margin)s") % {
            "cost": study.amount(drawn.cost),
            "margin": study.amount(drawn.margin),
        }
    repairs = best.premature_repairs + best.justified_repairs
    cycle = number(best.cycle_years, 1)
    shown = [
        Tile(_("Cost a year"), study.amount(best.cost), remark),
        Tile(_("Failures"), significant(PER_YEARS * best.failures), _("in 10,000 years, for one")),
        Tile(
            _("Mean cycle"),
            ngettext("%s year", "%s years", plural_count(cycle)) % cycle,
            _("to a repair or a failure"),
        ),
    ]
    if repairs > 0:
        share = percent(best.premature_repairs / repairs)
        shown.append(Tile(_("Premature repairs"), share, _("ordered on a false alarm")))
    if rate:
        remark = _("of endless cycles, at %s") % percent(rate, 1)
        shown.append(Tile(_("Present value"), study.amount(best.cost / rate), remark))
    return shown


def notices(study: SavedInspectionStudy) -> Iterator[Notice]:
    inputs, best = study.inputs, study.best
    if unconfirmed := study.assumptions.placeholders:
        text = _("This rests on defaults that you have not confirmed: %s.")
        yield Notice(text % ", ".join(str(placeholder.label) for placeholder in unconfirmed))
    if workload := study.outcome.workload:
        today, proposed = workload.today.failures, workload.proposed.failures
        if proposed > today:
            text = _(
                "Expected failures rise from %(today)s to %(proposed)s a year in all. Set a limit "
                "on failures if that is too many."
            )
            yield Notice(text % {"today": significant(today), "proposed": significant(proposed)})
    unlimited = study.outcome.policies[study.outcome.unlimited]
    if unlimited.cost < best.cost:
        text = (
            _("The ceiling on the interval rules out a policy %(saving)s cheaper: %(policy)s.")
            if unlimited.is_too_long
            else _("The limit on failures rules out a policy %(saving)s cheaper: %(policy)s.")
        )
        saving = percent(1 - unlimited.cost / best.cost, 1)
        yield Notice(text % {"saving": saving, "policy": study.in_words(unlimited)}, level="info")
    shortest, longest = inputs.shortest_years, inputs.longest_years
    if shortest < longest == best.years:
        yield Notice(_("The best interval is the longest tried. A longer one may cost less."))
    elif 1 < best.years == shortest < longest:
        yield Notice(_("The best interval is the shortest tried. A shorter one may cost less."))
    if (unattended := study.outcome.unattended) and unattended.cost < best.cost:
        text = _(
            "At these prices, never inspecting and replacing on failure costs less: %s a year."
        )
        yield Notice(text % study.amount(unattended.cost))


def certainty(study: SavedInspectionStudy) -> Iterator[str]:
    """Yield sentences on how far sampling, the fit and the prices could change the choice."""
    if (drawn := study.best.simulated) and (cycles := study.inputs.cycles):
        yield from _sampling(study, cycles, drawn.failures_drawn)
    if rates := study.outcome.rate_sensitivity:
        text = _(
            "Within the errors of the fitted rates, its cost lies from %(low)s to %(high)s nine "
            "times in ten, and it stays the best in %(wins)s of %(draws)s draws."
        )
        yield text % {
            "low": study.amount(rates.low),
            "high": study.amount(rates.high),
            "wins": rates.wins,
            "draws": rates.draws,
        }
    regret = max(change.regret for change in study.outcome.price_sensitivity)
    if regret > 0:
        text = _("With one price changed as below, it costs at most %s more than the best policy.")
        yield text % percent(regret, 1)
    else:
        yield _("It stays the best with any one price changed as below.")


def _sampling(study: SavedInspectionStudy, cycles: int, failures: int) -> Iterator[str]:
    rivals = [
        policy
        for policy in sorted(study.outcome.policies, key=lambda policy: policy.cost)
        if policy is not study.best and policy.is_allowed and policy.simulated
    ]
    ties = [
        study.in_words(policy) for policy in rivals if policy.simulated and policy.simulated.is_tied
    ]
    values = {"cycles": number(cycles), "count": len(ties)}
    if ties:
        text = ngettext(
            "A simulation of %(cycles)s cycles cannot tell it from %(count)s other policy: "
            "%(policies)s.",
            "A simulation of %(cycles)s cycles cannot tell it from %(count)s other policies. The "
            "cheapest: %(policies)s.",
            len(ties),
        )
        yield text % (values | {"policies": _("; ").join(ties[:MOST_TIES_NAMED])})
    elif rivals:
        yield (
            _("A simulation of %(cycles)s cycles tells it from each of its nearest rivals.")
            % values
        )
    if failures < FEW_FAILURES and study.best.failures > 0:
        text = _(
            "Failures drawn: only %s. The simulated margin may be too narrow; the exact cost holds."
        )
        yield text % failures
