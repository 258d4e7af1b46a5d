"""The structures that a study is about: which they are, their size, and how they age."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from inventory.models import Component, ComponentKind, Structure
from models_engine.markov import ChainFit
from scenarios.ageing.models import AgeingModel
from scenarios.ageing.services.chains import restored
from scenarios.programmes.services.cohorts import ASSUMED_QUANTITY
from scenarios.questions.schema import Values
from scenarios.risk.rules import rules_of
from scenarios.stock.components import KindStock, components_in_service


@dataclass(frozen=True)
class Stock:
    kind: ComponentKind
    chain: ChainFit
    """At the mean of the components' rates."""
    structures: pd.DataFrame
    """By id: `quantity`, own `months`, `latest` inspection, worst `indicator`, `is_urgent`."""
    sizes_assumed: int


def graded_kinds(structures: QuerySet[Structure]) -> list[ComponentKind]:
    """Those that age by a fitted chain, and have been graded on these structures."""
    graded = Component.objects.filter(
        structure__in=structures.filter(is_retired=False), is_retired=False, ratings__isnull=False
    )
    kinds = ComponentKind.objects.filter(
        pk__in=graded.values("kind"), law=ComponentKind.Law.MARKOV
    ).select_related("scale")
    ends = [f"actions__{end}_grade" for end in ("best", "worst", "result")]
    return list(kinds.prefetch_related("scale__grades", *ends))


def listed_numbers(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]


def chosen_structures(network: Network, inputs: Values) -> QuerySet[Structure]:
    """In service, with a graded component of the kind, and within each filter that is given."""
    graded = Component.objects.filter(
        kind__network=network,
        kind__code=inputs["component"],
        is_retired=False,
        ratings__isnull=False,
    )
    filters = {
        "family__name": inputs["family"],
        "centre": inputs["centre"],
        "number__in": listed_numbers(inputs["numbers"]),
    }
    given = {name: value for name, value in filters.items() if value}
    return network.structures.filter(is_retired=False, pk__in=graded.values("structure"), **given)


def read_stock(network: Network, model: AgeingModel, kind: ComponentKind, inputs: Values) -> Stock:
    """A structure's components of the kind count as one, of their total size."""
    chosen = chosen_structures(network, inputs).order_by("pk")
    structures = pd.DataFrame(
        list(chosen.values_list("pk", "inspection_interval_months", "latest_inspection")),
        columns=["structure", "months", "latest"],
    ).set_index("structure")
    every = components_in_service(network).dropna(subset="state")
    of_kind = every[every["kind"] == kind.pk]
    sizes = of_kind["quantity"]
    if kind.unit == ComponentKind.Unit.DECK_AREA:
        sizes = sizes.fillna(of_kind["deck_area_m2"])
    sizes = sizes.where(sizes > 0)
    usual = sizes.median() if sizes.notna().any() else ASSUMED_QUANTITY[kind.unit]
    rows = of_kind.assign(size=sizes)[of_kind["structure"].isin(structures.index)]
    if rows.empty:
        raise UserError(_("None of these structures has a graded component of this kind."))

    chain = restored(model.chains[kind.code])
    law = KindStock(kind, rows, rules_of(network)).markov_law(model, timezone.localdate().year)
    if law.rate_factors is not None:
        chain = replace(chain, rates=chain.rates * np.mean(law.rate_factors, axis=1))
    quantities = rows["size"].fillna(usual).groupby(rows["structure"]).sum().rename("quantity")
    condition = every.groupby("structure")[["indicator", "is_urgent"]].max()
    structures = structures.astype(float).join(quantities, how="inner").join(condition)
    return Stock(kind, chain, structures, int(rows["size"].isna().sum()))
