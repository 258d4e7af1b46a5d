"""Where each component's forecast starts from: stored with an assessment, and put into words."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import number
from inventory.models import ComponentKind
from models_engine.risk.internal import age_at_indicator, indicator_at_age
from scenarios.risk.services.cartography import Cartography
from scenarios.stock.components import MID_YEAR, KindStock

FLUX_SOURCES = ("cores", "regression", "borrowed")
COLUMNS = ("known_year", "indicator", "renewed_year", "renewed_indicator")


def origin_arrays(stock: Sequence[KindStock]) -> dict[str, Any]:
    """By component, in the order of the assessment's other arrays."""
    rows = pd.concat([each.rows.reindex(columns=[*COLUMNS, "flux_source"]) for each in stock])
    return {
        "origin": rows[list(COLUMNS)].to_numpy(float),
        "flux_source": pd.Index(FLUX_SOURCES).get_indexer(pd.Index(rows["flux_source"])),
        "durations": np.concatenate([each.durations() for each in stock]).astype(float),
    }


def describe_origin(cartography: Cartography, column: int, kind: ComponentKind, year: int) -> str:
    """The source of the law's parameters, and whether law or inspection governs with no works."""
    if "origin" not in cartography.assessment.arrays:
        return ""
    known_year, known, renewed_year, renewed = cartography.array("origin")[column]
    last = {"indicator": number(known, 1), "year": int(known_year)} if np.isfinite(known) else {}
    if kind.law == ComponentKind.Law.MARKOV:
        return _("Last known at %(indicator)s, in %(year)s.") % last if last else ""

    durations = cartography.array("durations")[column]
    modelled, inspected = (
        float(
            indicator_at_age(
                durations,
                age_at_indicator(durations, np.array(start))
                + np.maximum(year + MID_YEAR - since, 0),
            )
        )
        for start, since in ((renewed, renewed_year), (known, known_year))
    )
    sentences = [_flux(int(cartography.array("flux_source")[column]), float(durations[0]))]
    if np.isnan(modelled) and last:
        sentences.append(_("Its age is unknown, so the inspection of %(year)s governs.") % last)
    elif inspected > modelled + 0.005:
        text = _("The inspection of %(year)s governs; the law alone gives %(value)s.")
        sentences.append(text % (last | {"value": number(modelled, 2)}))
    elif inspected < modelled - 0.005:
        text = _("The law governs; the inspection of %(year)s alone gives %(value)s.")
        sentences.append(text % (last | {"value": number(inspected, 2)}))
    return " ".join(filter(None, sentences))


def _flux(source: int, initiation_years: float) -> str:
    if source < 0:
        return ""
    sentences = (
        _("By its cores, it reaches the steel at %s years of age."),
        _("By regression on other faces' cores, it reaches the steel at %s years of age."),
        _("At a flux borrowed from another network, it reaches the steel at %s years of age."),
    )
    return sentences[source] % number(initiation_years)
