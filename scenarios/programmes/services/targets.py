"""A scenario's targets: as typed, in words, and as the engine counts them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import percent, significant
from models_engine import programme
from models_engine.arrays import FloatArray
from scenarios.programmes.schema import ProgrammeRequest, Question
from scenarios.stock.components import KindStock

HIGH, OFF_TARGET = "high", "contract"
STATES = {HIGH: _("at high risk"), OFF_TARGET: _("worse than their handback target")}
REQUIRED, MEASURED = "required", "measured"
FORCES = [(REQUIRED, _("Must be met")), (MEASURED, _("Only measured"))]


class Unit(models.TextChoices):
    SHARE = "share", _("% of components")
    AREA = "area", _("% of deck area")
    COUNT = "count", _("components")


def state_choices(network: Network) -> list[tuple[str, Any]]:
    """A grade's code is "scale:state"."""
    choices: list[tuple[str, Any]] = list(STATES.items())
    scales = network.scales.prefetch_related("grades")
    for scale in scales:
        for grade in scale.states()[1:]:
            label = gettext("in %s or worse") % grade.code
            choices.append(
                (f"{scale.code}:{grade.state}", f"{label} · {scale}" if scales[1:] else label)
            )
    return choices


def in_words(target: dict[str, Any], last_year: int) -> str:
    """Of a target as `Aim.stored` gives it."""
    state = STATES.get(target["state"]) or gettext("in %s or worse") % target["grade"]
    year = target["year"] or last_year
    text = (
        gettext("At most %(amount)s %(unit)s %(state)s in %(year)s")
        if year == last_year
        else gettext("At most %(amount)s %(unit)s %(state)s, every year from %(year)s")
    )
    amount, unit = significant(target["at_most"], 6), Unit(target["unit"]).label
    return text % {"amount": amount, "unit": unit, "state": state, "year": year}


def written(target: dict[str, Any], value: float) -> str:
    """A value in the target's own unit."""
    return significant(value) if target["unit"] == Unit.COUNT else percent(value / 100, 2)


@dataclass(frozen=True)
class Aim:
    row: dict[str, Any]
    target: programme.Target
    unit_weight: float
    """What one of the row's unit weighs in the engine."""
    is_required: bool
    grade: str

    def stored(self) -> dict[str, Any]:
        return self.row | {"grade": self.grade, "force": REQUIRED if self.is_required else MEASURED}


def aim_at(
    row: dict[str, Any],
    request: ProgrammeRequest,
    stock: Sequence[KindStock],
    cohorts: Sequence[programme.Cohort],
) -> Aim:
    """A grade counts only the components on its scale."""

    def joined(name: str) -> FloatArray:
        return np.concatenate([getattr(each, name) for each in cohorts])

    weight = joined("area") if row["unit"] == Unit.AREA else np.ones_like(joined("area"))
    above, grade = joined("handback_indicator") if row["state"] == OFF_TARGET else None, ""
    if row["state"] not in STATES:
        code, _colon, state = row["state"].partition(":")
        on_scale = [each.kind.scale.code == code for each in stock]
        if not any(on_scale):
            raise UserError(gettext("A target names a scale on which nothing planned is graded."))
        better, worse = stock[on_scale.index(True)].kind.scale.states()[int(state) - 1 :][:2]
        weight = weight * np.repeat(on_scale, [len(each.rows) for each in stock])
        above, grade = np.full(len(weight), better.indicator), worse.code
    if not weight.any():
        raise UserError(gettext("A target is a share of deck area, but no deck area is known."))
    unit_weight = 1.0 if row["unit"] == Unit.COUNT else float(weight.sum()) / 100
    # Area is scaled to a mean of 1, like a count, for the solver's tolerances.
    scale = float(weight[weight > 0].mean())
    first_step = (row["year"] or request.last_year) - request.first_year
    target = programme.Target(
        row["at_most"] * unit_weight / scale, first_step, above, weight / scale
    )
    is_required = row["force"] == REQUIRED or request.question != Question.BEST
    return Aim(row, target, unit_weight / scale, is_required, grade)
