"""This table lists, among a result's assumptions, the treatments that it was planned with."""

from collections.abc import Sequence

import django_tables2 as tables
from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.tables import MoneyColumn, NetworkTable, NumberColumn, table_of
from bridgeapp.ui.units import Units
from inventory.models import Treatment
from scenarios.stock.portfolio.schema import TreatmentTerms
from scenarios.stock.portfolio.wording import effect_in_words, mark_ups_in_words, need_in_words


def treatments_table(
    treatments: Sequence[TreatmentTerms], network: Network, currency: str, units: Units
) -> NetworkTable:
    """Return a row for each treatment, followed by a row for each of its parts."""
    columns = {
        "name": tables.Column(_("Treatment"), default=""),
        "kind": tables.Column(_("Component"), default=""),
        "seen": tables.Column(_("Eligibility"), default=""),
        "works": tables.Column(_("Works and unit costs"), default=""),
        "fixed_sum": MoneyColumn(_("Fixed sum"), default=""),
        "lead_years": NumberColumn(_("Lead time (years)"), default=""),
        "standing": tables.Column(_("Status"), default=""),
    }
    rows: list[dict[str, object]] = []
    for terms in treatments:
        work_type = str(Treatment.WorkType(terms.work_type).label)
        rows.append(
            {
                "name": _(terms.name),
                "seen": need_in_words(terms),
                "works": ", ".join(filter(None, [work_type, mark_ups_in_words(terms)])),
                "fixed_sum": terms.fixed_sum,
                "lead_years": terms.lead_years,
                "standing": _("Confirmed") if terms.is_confirmed else _("Placeholder"),
            }
        )
        rows.extend(
            {
                "kind": _(part.kind),
                "seen": part.seen,
                "works": effect_in_words(part, currency, units).replace("\n", " · "),
            }
            for part in terms.parts
        )
    return table_of("treatments", columns, rows, network, currency, orderable=False)
