"""Faults that lie between the fields of a ship collision study."""

from collections import Counter

from django.utils.translation import gettext as _

from bridgeapp.ui.formats import number, significant
from models_engine.studies.ship import feasibility
from models_engine.studies.ship.internal import MOST_SETS, count_sets
from scenarios.questions.forms import Faults
from scenarios.questions.schema import Values
from scenarios.studies.ship.choices import OPTION_TABLES, PIER_OPTIONS, Hull
from scenarios.studies.ship.services import model_inputs as brief


def faults_in(inputs: Values) -> Faults:
    """Each with the field that shows it."""
    yield from _vessel_faults(inputs)
    if misnamed := list(_naming_faults(inputs)):
        yield from misnamed
        return
    yield from _pier_faults(inputs)
    if (count := count_sets(brief.options_of(inputs))) > MOST_SETS:
        text = _(
            "The options form %(count)s sets, and at most %(most)s can be compared. Remove those "
            "of the piers least at risk."
        )
        longest = max(OPTION_TABLES, key=lambda table: len(inputs[table]))
        yield longest, text % {"count": number(count), "most": number(MOST_SETS)}


def _vessel_faults(inputs: Values) -> Faults:
    for row in inputs["vessels"]:
        if row["hull"] == Hull.BARGE and row["keel_pct"] is None:
            yield "vessels", _("“%(name)s”: barges need their keel clearance.") % row


def _naming_faults(inputs: Values) -> Faults:
    names = Counter(row["name"].casefold() for row in inputs["piers"])
    for name, count in names.items():
        if count > 1:
            yield "piers", _("Several piers are called “%(name)s”.") % {"name": name}
    known = ", ".join(row["name"] for row in inputs["piers"])
    for table in PIER_OPTIONS:
        for row in inputs[table]:
            if row["pier"].casefold() not in names:
                text = _("“%(name)s”: there is no pier “%(pier)s”. The piers are: %(known)s.")
                yield table, text % (row | {"known": known})


def _pier_faults(inputs: Values) -> Faults:
    crossing = brief.crossing_of(inputs)
    length = crossing.mean_length_m
    for row, pier in zip(inputs["piers"], crossing.piers, strict=True):
        if pier.geometric_chance is None and not feasibility.has_formula(pier, length):
            text = _(
                "“%(name)s”: the 1983 formula holds from an offset of %(least)s m, half the mean "
                "vessel length. For a nearer pier, give the chance of a strike, from 0 to 100."
            )
            yield "piers", text % (row | {"least": significant(length / 2, 5)})
        if pier.rebuilding_years > inputs["years"]:
            text = _("“%(name)s”: rebuilding must take from 0.01 to %(life)s years, the life.")
            yield "piers", text % (row | {"life": inputs["years"]})
    for row in inputs["strengthenings"]:
        today = crossing.piers[brief.pier_place(inputs, row)].resistance_mn
        if row["resistance_mn"] <= today:
            text = _("“%(name)s”: the new resistance must exceed today's %(today)s MN.")
            yield "strengthenings", text % (row | {"today": significant(today, 6)})
