"""Programmes stored without their sites take the positions that the inventory has now."""

import io
from typing import Any

import numpy as np
from django.db import migrations


def store_sites(apps: Any, _schema_editor: Any) -> None:
    structures = apps.get_model("inventory", "Structure").objects.filter(is_retired=False)
    programmes = apps.get_model("scenarios", "Scenario").objects.filter(kind="programme")
    for network in set(programmes.values_list("network", flat=True)):
        own = structures.filter(network=network).order_by("pk")
        rows = np.array(own.values_list("pk", "latitude", "longitude"), float).reshape(-1, 3)
        content = io.BytesIO()
        np.savez_compressed(
            content, id=rows[:, 0].astype(np.int64), latitude=rows[:, 1], longitude=rows[:, 2]
        )
        for pk in programmes.filter(network=network).values_list("pk", flat=True):
            sites = apps.get_model("programmes", "Sites")
            sites.objects.create(scenario_id=pk, packed_arrays=content.getvalue())


class Migration(migrations.Migration):
    dependencies = [
        ("inventory", "0011_price_level"),
        ("programmes", "0003_sites_and_dated_analyses"),
    ]
    operations = [migrations.RunPython(store_sites, migrations.RunPython.noop)]
