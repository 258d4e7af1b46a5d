"""Networks that exist already get the default treatments, at their own prices."""

from typing import Any

from django.db import migrations

from inventory.treatments.defaults import add_default_treatments


def add_defaults(apps: Any, schema_editor: Any) -> None:
    for network_id in apps.get_model("networks", "Network").objects.values_list("pk", flat=True):
        add_default_treatments(network_id, apps)
    # A restore migrates in one transaction, where pending checks would block a later ALTER TABLE.
    schema_editor.connection.check_constraints(["inventory_treatment"])


class Migration(migrations.Migration):
    dependencies = [("inventory", "0008_treatments")]
    operations = [migrations.RunPython(add_defaults, migrations.RunPython.noop)]
