"""These tables list a chain's rates and effects, and a network's versions."""

from collections.abc import Iterator, Sequence
from typing import Any

import django_tables2 as tables
import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import labelled
from bridgeapp.ui.tables import DateColumn, NetworkTable, NumberColumn
from scenarios.ageing.models import AgeingModel
from scenarios.ageing.schema import COVARIATES, StoredChain
from scenarios.ageing.services.summaries import MoveRate

STEPS = {
    "age": (np.log(2), _("about twice as old")),
    "traffic": (np.log(2), _("twice as much")),
    "others": (1, _("one point of indicator worse")),
    "altitude": (100, _("100 m higher")),
    "salt": (1, _("1 kg/m² more")),
}
"""A covariate's factors are shown for a change of this size."""


class RateTable(NetworkTable):
    name = "rates"

    move = tables.Column(_("Move"))
    rate = NumberColumn(_("Rate a year"), decimals=4)
    # xgettext:no-python-format
    low = NumberColumn(_("95 % from"), decimals=4)
    high = NumberColumn(_("95 % to"), decimals=4)
    years = NumberColumn(_("Mean years from the best grade to this one or worse"))
    source = tables.Column(_("Rests on"))


def _move_names(chain: StoredChain) -> list[str]:
    return [f"{chain.states[start]} → {chain.states[end]}" for start, end in chain.moves]


def rate_rows(chain: StoredChain, moves: Sequence[MoveRate]) -> Iterator[dict[str, Any]]:
    for name, move in zip(_move_names(chain), moves, strict=True):
        source = str(chain.estimator.label)
        if move.end > move.start and chain.borrowed[move.start]:
            source = gettext("Mostly the reference: too few were seen to leave")
        yield {
            "move": name,
            "rate": move.rate,
            **({"low": move.low, "high": move.high} if move.low < move.high * 0.999 else {}),
            "years": move.years_to_reach if np.isfinite(move.years_to_reach) else None,
            "source": source,
        }


class EffectTable(NetworkTable):
    """The table of effects is given a further column for each move."""

    name = "effects"

    covariate = tables.Column(_("Rates are multiplied, for"))


def effect_table(chain: StoredChain, network: Network) -> EffectTable:
    rows = []
    for effect in chain.effects:
        factor, _colon, group = effect.name.partition(":")
        step, words = STEPS.get(factor, (1, group and gettext(group)))
        factors = {
            f"m{move}": value
            for move, value in enumerate(np.exp(np.multiply(step, effect.slopes)).tolist())
        }
        rows.append({"covariate": labelled(COVARIATES[factor], words), **factors})
    columns = [
        (f"m{move}", NumberColumn(name, decimals=2)) for move, name in enumerate(_move_names(chain))
    ]
    return EffectTable(rows, network, extra_columns=columns)


class VersionTable(NetworkTable):
    name = "versions"

    version = tables.Column(_("Version"), linkify=lambda record: record["url"])
    description = tables.Column(_("Method"))
    day = DateColumn(_("Fitted"))
    user = tables.Column(_("By"), default=_("Automatic"))
    tested_after = tables.Column(_("Tested after"))
    score = NumberColumn(_("Error"), decimals=4)
    status = tables.Column(_("Status"), default="")


def describe(model: AgeingModel) -> str:
    request = model.fit_request
    parts = [request.name, request.estimator.label, request.treatment.label]
    if request.kind:
        parts.append(gettext("%s only") % gettext(model.chain_by_kind[request.kind].name))
    if learnt_from := [name for name in (request.centre, request.road, request.family) if name]:
        parts.append(gettext("learnt from %s") % ", ".join(learnt_from))
    return " · ".join(str(part) for part in parts if part)


def version_row(model: AgeingModel, current: AgeingModel | None) -> dict[str, Any]:
    backtest = model.backtest_scores
    return {
        "version": model.version,
        "url": model.get_absolute_url(),
        "description": describe(model),
        "day": model.created_at.date(),
        "user": model.user and model.user.username,
        "tested_after": backtest.year if backtest else None,
        "score": backtest.likelihood if backtest else None,
        "status": gettext("In use") if model == current else "",
    }
