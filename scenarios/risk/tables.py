"""The table of structures by risk sorts and pages a data frame."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
import pandas as pd
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.tables import ChipColumn, NetworkTable, NumberColumn, PercentColumn
from inventory.exports import point_collection
from inventory.models import Grade
from inventory.tables.frames import StructureData
from inventory.tables.structures import GradeColumn, StructureColumn
from scenarios.risk.bands import describe_band
from scenarios.risk.models import CONTRACT, VIEWS
from scenarios.risk.services.cartography import cause_name


class RiskData(StructureData):
    def __init__(self, frame: pd.DataFrame, grades: dict[Any, Grade]) -> None:
        order = frame.columns.intersection(["chance_classes"]).tolist()
        worst_first = frame.sort_values([*order, "criticality", "chance_high"], ascending=False)
        super().__init__(worst_first, grades)


class CauseColumn(tables.Column):
    def render(self, value: str) -> str:
        return cause_name(value)


class RiskTable(NetworkTable):
    name = "risk"

    number = StructureColumn("pk")
    title = tables.Column(_("Description"))
    road = tables.Column(_("Road"), attrs={"td": {"class": "text-nowrap"}})
    grade = GradeColumn(_("Last grade"))

    def __init__(
        self,
        structures: pd.DataFrame,
        network: Network,
        stake: str,
        year: int,
        classes: str = "",
        works: str = "",
    ) -> None:
        """Given the name of some condition `classes`, the table has the chance of them too."""
        is_contract = stake == CONTRACT
        columns = [
            ("danger", NumberColumn(_("Modelled index") if is_contract else _("Danger"))),
            ("gravity", NumberColumn(_("Target") if is_contract else _("Gravity"))),
            *([] if is_contract else [("criticality", NumberColumn(_("Criticality")))]),
            ("band", ChipColumn(_("Band"), describe=lambda band: describe_band(band, stake))),
            (
                "chance_high",
                PercentColumn(_("Chance off target") if is_contract else _("Chance of high")),
            ),
        ]
        if not is_contract:
            columns.append(("cause", CauseColumn(_("Governed by"))))
        if classes:
            columns.append(("chance_classes", PercentColumn(_("Chance of “%s”") % classes)))
        grades = Grade.objects.filter(scale__network=network).in_bulk()
        super().__init__(RiskData(structures, grades), network, extra_columns=columns)
        self.columns["number"].column.query = f"?stake={stake}&year={year}"
        self.asked = {_("Year"): year, _("Stake"): str(dict(VIEWS)[stake]), _("Works"): works}
        self.file_name = slugify(f"{network.slug} risk {stake} {year} {works}")[:100]

    def as_values(self, exclude_columns: Any = None) -> Iterator[list[Any]]:
        """Every exported row says which year, stake and works it is for."""
        rows = super().as_values(exclude_columns)
        yield [*next(rows), *map(str, self.asked)]
        yield from ([*row, *self.asked.values()] for row in rows)

    def geojson(self) -> bytes:
        header, *rows = self.as_values()
        return point_collection(
            (dict(zip(header, row, strict=True)) for row in rows),
            ((record["longitude"], record["latitude"]) for record in self.data),
        )
