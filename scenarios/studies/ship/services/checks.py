"""These checks find what is wrong with a study's inputs taken together, by the field at fault."""

from collections import Counter

from django.utils.translation import gettext as _

from bridgeapp.ui.formats import number, significant
from models_engine.studies.ship import feasibility
from models_engine.studies.ship.internal import MOST_SETS, count_sets
from scenarios.questions.forms import Faults
from scenarios.studies.ship.schema.inputs import Hull, Inputs, PierOptionRow
from scenarios.studies.ship.services.model_inputs import crossing_of, options_of


def faults_in(inputs: Inputs) -> Faults:
    yield from _vessel_faults(inputs)
    if misnamed := list(_naming_faults(inputs)):
        yield from misnamed
        return
    yield from _pier_faults(inputs)
    if (count := count_sets(options_of(inputs))) > MOST_SETS:
        text = _(
            "The options form %(count)s sets, and at most %(most)s can be compared. Remove those "
            "of the piers least at risk."
        )
        tables = inputs.options_by_table
        longest = max(tables, key=lambda table: len(tables[table]))
        yield longest, text % {"count": number(count), "most": number(MOST_SETS)}


def _vessel_faults(inputs: Inputs) -> Faults:
    for vessel in inputs.vessels:
        if vessel.hull == Hull.BARGE and vessel.keel_pct is None:
            text = _("“%(name)s”: barges need their keel clearance.")
            yield "vessels", text % {"name": vessel.name}


def _naming_faults(inputs: Inputs) -> Faults:
    names = Counter(pier.name.casefold() for pier in inputs.piers)
    for name, count in names.items():
        if count > 1:
            yield "piers", _("Several piers are called “%(name)s”.") % {"name": name}
    known = ", ".join(pier.name for pier in inputs.piers)
    for table, options in inputs.options_by_table.items():
        for option in options:
            if isinstance(option, PierOptionRow) and option.pier.casefold() not in names:
                text = _("“%(name)s”: there is no pier “%(pier)s”. The piers are: %(known)s.")
                yield table, text % {"name": option.name, "pier": option.pier, "known": known}


def _pier_faults(inputs: Inputs) -> Faults:
    crossing = crossing_of(inputs)
    length = crossing.mean_length_m
    for row, pier in zip(inputs.piers, crossing.piers, strict=True):
        if pier.geometric_chance is None and not feasibility.has_formula(pier, length):
            text = _(
                "“%(name)s”: the 1983 formula holds from an offset of %(least)s m, half the mean "
                "vessel length. For a nearer pier, give the chance of a strike, from 0 to 100."
            )
            yield "piers", text % {"name": row.name, "least": significant(length / 2, 5)}
        if pier.rebuilding_years > inputs.years:
            text = _("“%(name)s”: rebuilding must take from 0.01 to %(life)s years, the life.")
            yield "piers", text % {"name": row.name, "life": inputs.years}
    for option in inputs.strengthenings:
        today = inputs.piers[inputs.pier_place(option)].resistance_mn
        if option.resistance_mn <= today:
            text = _("“%(name)s”: the new resistance must exceed today's %(today)s MN.")
            yield "strengthenings", text % {"name": option.name, "today": significant(today, 6)}
