"""A ship collision study in words: its recommendation, its headline figures and its warnings."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from string import ascii_uppercase

from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Notice, Tile, paragraph, sentence
from bridgeapp.ui.formats import number, percent, short_money, significant
from inventory.models import Structure
from models_engine.studies.ship.internal import FREQUENT_LOSS
from scenarios.models import Scenario
from scenarios.studies.ship.forms.question import ShipForm
from scenarios.studies.ship.services import subjects
from scenarios.studies.ship.services.model_inputs import option_rows
from scenarios.studies.ship.services.outcomes import row_of

RAREST = 1e-9
MOST_NAMED = 4
SURE_ENOUGH = 0.9


def _letter(place: int) -> str:
    """After Z come A2, B2, and so on."""
    lap, letter = divmod(place, len(ascii_uppercase))
    return f"{ascii_uppercase[letter]}{lap + 1 if lap else ''}"


def letters(chosen: Sequence[int]) -> str:
    """A short name for a set, with long runs abridged: A + C + E…K."""
    names = []
    for _gap, pairs in groupby(enumerate(chosen), lambda pair: pair[1] - pair[0]):
        run = [_letter(place) for _rank, place in pairs]
        names += [f"{run[0]}…{run[-1]}"] if len(run) > MOST_NAMED else run
    return " + ".join(names) or _("No protection")


def in_words(study: Scenario, chosen: Sequence[int]) -> str:
    if not chosen:
        return letters(chosen)
    if len(chosen) > MOST_NAMED:
        text = _("the %(count)s options %(letters)s")
        return text % {"count": len(chosen), "letters": letters(chosen)}
    rows = option_rows(study.inputs)
    return " + ".join(
        _("%(name)s at %(pier)s") % row if "pier" in row else row["name"]
        for row in (rows[each] for each in chosen)
    )


def odds(frequency: float) -> str:
    """A yearly frequency, as a return period."""
    if frequency < RAREST:
        return _("under 1 in %(years)s") % {"years": number(1 / RAREST)}
    years = 1 / frequency
    return _("1 in %(years)s") % {"years": number(years) if years >= 100 else significant(years)}


def answer(study: Scenario) -> str:
    return paragraph(_recommendation(study), _on_money(study), _by_feasibility(study))


def _recommendation(study: Scenario) -> str:
    method = study.outcome["aashto"]
    row = row_of(method, method["advised"])
    if method["compliant"] == []:
        text = _(
            "*AASHTO's limit calls for no protection*: by Method II the yearly chance of collapse "
            "is %(bare)s, within the limit of %(limit)s."
        )
    elif method["compliant"]:
        text = _(
            "*Adopt %(options)s*, for *%(cost)s* over the life: by AASHTO Method II it is the "
            "cheapest way to bring the yearly chance of collapse from %(bare)s within the limit "
            "of %(limit)s, to %(after)s."
        )
    elif method["safest"]:
        text = _(
            "*Look for stronger protection*: by AASHTO Method II the yearly chance of collapse is "
            "%(bare)s, and no set of these options meets the limit of %(limit)s. The safest, "
            "%(options)s, costs %(cost)s and reaches %(after)s."
        )
    else:
        text = _(
            "*Look for protection*: by AASHTO Method II the yearly chance of collapse is %(bare)s, "
            "beyond the limit of %(limit)s, and no option in this study lowers it."
        )
    return sentence(
        text,
        options=in_words(study, row["options"]),
        cost=short_money(row["cost"], study.currency),
        bare=odds(row_of(method, [])["frequency"]),
        after=odds(row["frequency"]),
        limit=odds(study.outcome["limit"]),
    )


def _gain(study: Scenario, method: str, text: str) -> str:
    best = study.outcome[method]["best"]
    net = short_money(row_of(study.outcome[method], best)["net"], study.currency)
    return sentence(text, options=in_words(study, best), net=net)


def _on_money(study: Scenario) -> str:
    method = study.outcome["aashto"]
    if not method["best"]:
        return _("On money alone, Method II finds no option that pays.") if method["lead"] else ""
    text = _("On money alone, Method II favours %(options)s, with a net benefit of *%(net)s*.")
    return _gain(study, "aashto", text)


def _by_feasibility(study: Scenario) -> str:
    method = study.outcome["feasibility"]
    if not method["best"]:
        return _("By the 1983 method, no island or fender pays.") if method["lead"] else ""
    text = _("The 1983 method favours %(options)s, with a net benefit of *%(net)s*.")
    return _gain(study, "feasibility", text)


def gist(study: Scenario) -> str:
    method = study.outcome["aashto"]
    if method["compliant"] is None:
        text = _("Collapse %(bare)s a year; no set of options meets the limit")
    elif method["compliant"]:
        text = _("Collapse %(bare)s a year; %(cost)s of protection meets the limit")
    else:
        text = _("Collapse %(bare)s a year, within the limit")
    cost = short_money(row_of(method, method["advised"])["cost"], study.currency)
    said = text % {"bare": odds(row_of(method, [])["frequency"]), "cost": cost}
    if study.assumptions["is_invented"]:
        return _("%(result)s (invented figures)") % {"result": said}
    return said


def tiles(study: Scenario) -> Iterator[Tile]:
    method, currency = study.outcome["aashto"], study.currency
    bare = row_of(method, [])
    low, high = map(odds, bare["frequency_spread"])
    remark = _("Nine cases in ten: %(low)s to %(high)s") % {"low": low, "high": high}
    yield Tile(_("Method II: collapse a year, unprotected"), odds(bare["frequency"]), remark)
    label = _("Method II: cheapest compliant set")
    if method["compliant"] is None:
        yield Tile(label, _("None"), _("No set meets the limit"))
    else:
        row = row_of(method, method["compliant"])
        remark = _("%(options)s; meets the limit in %(share)s of cases")
        values = {"options": letters(row["options"]), "share": percent(row["chance_meets"])}
        yield Tile(label, short_money(row["cost"], currency), remark % values)
    labels = {
        "aashto": _("Method II: best net benefit"),
        "feasibility": _("1983 method: best net benefit"),
    }
    for code, label in labels.items():
        if not (best := study.outcome[code]["best"]):
            yield Tile(label, short_money(0, currency), letters(best))
            continue
        row = row_of(study.outcome[code], best)
        remark = _("%(options)s; pays in %(share)s of cases")
        values = {"options": letters(best), "share": percent(row["chance_pays"])}
        yield Tile(label, short_money(row["net"], currency), remark % values)


def notices(study: Scenario, structure: Structure | None) -> Iterator[Notice]:
    if study.assumptions["is_invented"]:
        text = _(
            "Vessels or piers are still those of the invented example, so this result assesses "
            "no real bridge. Copy it, and enter your own."
        )
        yield Notice(text, level="danger" if structure else "warning")
    if structure and subjects.figures_of(structure) != study.assumptions["structure"]["figures"]:
        yield Notice(_("The structure's traffic, detour or value has changed since this study."))
    width = structure and structure.navigation_clearance_m
    if width and (beam := max(row["beam_m"] for row in study.inputs["vessels"])) > width:
        text = _("A vessel class is %(beam)s m wide, but the navigable width is %(width)s m.")
        yield Notice(text % {"beam": significant(beam, 4), "width": significant(width, 4)})
    yield from _doubts(study)
    yield Notice(_standing(study), level="info")


def _standing(study: Scenario) -> str:
    text = _("This study screens; it does not design. Check the governing code before any design.")
    if unconfirmed := study.assumptions["unconfirmed"]:
        fields = ShipForm(study.network, initial={"currency": study.currency}).fields
        names = _("; ").join(str(fields[each].label) for each in unconfirmed)
        text += " " + _("Defaults that you have not confirmed: %(names)s.") % {"names": names}
    return text


def _doubts(study: Scenario) -> Iterator[Notice]:
    method, earlier = study.outcome["aashto"], study.outcome["feasibility"]
    if (chance := earlier["bare"]["window_chance"]) > FREQUENT_LOSS:
        text = _(
            "The 1983 method is strained here: it gives a chance of %(chance)s of a loss within "
            "one rebuilding time. Above %(most)s, its shortcuts can distort the choice."
        )
        yield Notice(text % {"chance": percent(chance, 1), "most": percent(FREQUENT_LOSS)})
    if not row_of(method, [])["frequency"]:
        text = _(
            "Method II counts no collapse, since each pier resists every class or lies beyond "
            "three vessel lengths. The real risk is not zero: check that no large vessel is "
            "missing."
        )
        yield Notice(text)
    if method["compliant"] is None:
        return
    row = row_of(method, method["compliant"])
    name = letters(row["options"])
    if row["chance_meets"] < SURE_ENOUGH:
        text = _(
            "The margin is thin: “%(options)s” meets the limit in only %(share)s of the cases."
        )
        yield Notice(text % {"options": name, "share": percent(row["chance_meets"])})
    years = range(1, study.inputs["years"] + 1)
    growth = 1 + study.inputs["growth_pct"] / 100
    if late := [n for n in years if row["frequency"] * growth**n > study.outcome["limit"]]:
        text = _("As traffic grows, “%(options)s” ceases to meet the limit in year %(year)s.")
        yield Notice(text % {"options": name, "year": late[0]})
