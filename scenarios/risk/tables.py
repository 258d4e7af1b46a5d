"""The table of structures by risk."""

from typing import Any

import django_tables2 as tables
import pandas as pd
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.tables import ChipColumn, NetworkTable, NumberColumn, PercentColumn
from inventory.models import Grade
from inventory.tables.structures import GradeColumn, StructureColumn
from scenarios.risk.bands import describe_band


class RiskTable(NetworkTable):
    name = "risk"

    number = StructureColumn("pk")
    title = tables.Column(_("Description"))
    road = tables.Column(_("Road"), attrs={"td": {"class": "text-nowrap"}})
    grade = GradeColumn(_("Last grade"), order_by="grade__rank")
    danger = NumberColumn(_("Danger"))
    gravity = NumberColumn(_("Gravity"))
    criticality = NumberColumn(_("Criticality"))
    band = ChipColumn(_("Band"), describe=describe_band)
    chance_high = PercentColumn(_("Chance of high"))

    def __init__(self, structures: pd.DataFrame, network: Network) -> None:
        grades = Grade.objects.filter(scale__network=network).in_bulk()
        rows: Any = structures.astype(object).where(structures.notna(), None).to_dict("records")
        super().__init__([row | {"grade": grades.get(row["grade"])} for row in rows], network)
