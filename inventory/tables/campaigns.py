"""Tables of campaigns, and of what reading a file found."""

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.http import urlencode
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.retranslation import retranslated
from bridgeapp.ui.tables import DateColumn, NetworkTable, NumberColumn
from inventory.importers.warnings import TOPICS
from inventory.models import Campaign


class ReasonColumn(tables.Column):
    def render(self, value: str) -> str:
        return retranslated(value)


class CampaignTable(NetworkTable):
    name = "campaigns"

    file_name = tables.Column(_("File"))
    created_at = DateColumn(verbose_name=_("Loaded"))
    user = tables.Column(_("By"), default=_("Command line"), order_by="user__username")
    new = NumberColumn(_("New rows"), accessor="counts__new")
    changed = NumberColumn(_("Changed"), accessor="counts__changed")
    unchanged = NumberColumn(_("Unchanged"), accessor="counts__unchanged")
    rejected = NumberColumn(_("Rejected"), accessor="counts__rejected")
    retired = NumberColumn(_("Structures retired"), accessor="counts__retired")

    def render_file_name(self, record: Campaign) -> str:
        tag = (
            format_html('<span class="tag">{}</span>', _("Withdrawn"))
            if record.withdrawn_version
            else ""
        )
        return format_html('<a href="{}">{}</a> {}', record.get_absolute_url(), record, tag)

    def value_file_name(self, record: Campaign) -> str:
        return f"{record} ({_('Withdrawn')})" if record.withdrawn_version else str(record)


class FaultTable(NetworkTable):
    name = "faults"

    file = tables.Column(_("File"))
    row = tables.Column(_("Row"))
    column = tables.Column(_("Column"))
    value = tables.Column(_("Value"))
    reason = ReasonColumn(_("Reason"))


class NumberedTable(NetworkTable):
    """A table whose rows name a structure that may not be stored yet."""

    def render_number(self, value: str) -> str:
        query = urlencode({"q": value, "status": "all"})
        return format_html('<a href="{}?{}">{}</a>', self.network.url("structures"), query, value)

    def value_number(self, value: str) -> str:
        return value


class WarningTable(NumberedTable):
    name = "warnings"
    topic = tables.Column(_("Warning"))
    number = tables.Column(_("Structure"))
    text = tables.Column(_("Detail"))

    def render_topic(self, value: str) -> str:
        return str(TOPICS[value])


class ReplacedTable(NumberedTable):
    name = "replaced"
    number = tables.Column(_("Structure"))
    text = tables.Column(_("Before → after"), orderable=False)
