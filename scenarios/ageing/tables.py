"""Tables of a chain's rates and effects, and of a network's versions."""

from collections.abc import Iterator, Mapping
from typing import Any

import django_tables2 as tables
import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.formats import labelled
from bridgeapp.ui.tables import DateColumn, NetworkTable, NumberColumn
from models_engine import markov
from scenarios.ageing.models import AgeingModel
from scenarios.ageing.schema import COVARIATES, Estimator, RepairHandling

STEPS = {
    "age": (np.log(2), _("about twice as old")),
    "traffic": (np.log(2), _("twice as much")),
    "others": (1, _("one point of indicator worse")),
    "altitude": (100, _("100 m higher")),
    "salt": (1, _("1 kg/m² more")),
}
"""The change in each covariate that its factors are shown for."""


class RateTable(NetworkTable):
    name = "rates"

    move = tables.Column(_("Move"))
    rate = NumberColumn(_("Rate a year"), decimals=4)
    # xgettext:no-python-format
    low = NumberColumn(_("95 % from"), decimals=4)
    high = NumberColumn(_("95 % to"), decimals=4)
    years = NumberColumn(_("Mean years from the best grade to this one or worse"))
    source = tables.Column(_("Rests on"))


def _move_names(chain: Mapping[str, Any]) -> list[str]:
    return [f"{chain['states'][start]} → {chain['states'][end]}" for start, end in chain["moves"]]


def rate_rows(chain: Mapping[str, Any], fit: markov.ChainFit) -> Iterator[dict[str, Any]]:
    described = zip(
        _move_names(chain),
        chain["moves"],
        fit.rates.tolist(),
        fit.rate_intervals.tolist(),
        strict=True,
    )
    for name, (start, end), rate, (low, high) in described:
        years = float(fit.years_to_reach(end)[0]) if end > start else np.inf
        source = str(Estimator(chain["estimator"]).label)
        if end > start and chain["borrowed"][start]:
            source = gettext("Mostly the reference: too few were seen to leave")
        yield {
            "move": name,
            "rate": rate,
            **({"low": low, "high": high} if low < high * 0.999 else {}),
            "years": years if np.isfinite(years) else None,
            "source": source,
        }


class EffectTable(NetworkTable):
    """Given a further column for each move."""

    name = "effects"

    covariate = tables.Column(_("Rates are multiplied, for"))


def effect_table(chain: Mapping[str, Any], fit: markov.ChainFit, network: Any) -> EffectTable:
    rows = []
    for effect in fit.effects:
        factor, _colon, group = effect.name.partition(":")
        step, words = STEPS.get(factor, (1, group and gettext(group)))
        factors = {
            f"m{move}": value for move, value in enumerate(np.exp(step * effect.slopes).tolist())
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
    request = model.request
    parts = [
        request["name"],
        Estimator(request["estimator"]).label,
        RepairHandling(request["treatment"]).label,
    ]
    if request["kind"]:
        parts.append(gettext("%s only") % gettext(model.chains[request["kind"]]["name"]))
    if learnt_from := [request[name] for name in ("centre", "road", "family") if request[name]]:
        parts.append(gettext("learnt from %s") % ", ".join(learnt_from))
    return " · ".join(str(part) for part in parts if part)


def version_row(model: AgeingModel, current: AgeingModel | None) -> dict[str, Any]:
    test = model.backtest or {}
    return {
        "version": model.version,
        "url": model.get_absolute_url(),
        "description": describe(model),
        "day": model.created_at.date(),
        "user": model.user and model.user.username,
        "tested_after": test.get("year"),
        "score": test.get("likelihood"),
        "status": gettext("In use") if model == current else "",
    }
