import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("inventory", "0012_hazards_and_elements"),
        ("networks", "0002_invitations"),
        ("risk", "0002_rules_overrides_and_views"),
    ]

    operations = [
        migrations.AddField(
            model_name="risksettings",
            name="hazards",
            field=models.JSONField(default=dict),
        ),
        migrations.CreateModel(
            name="RegisterEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("hazard", models.CharField(max_length=60)),
                ("mitigation", models.CharField(max_length=500, verbose_name="mitigation")),
                (
                    "responsible",
                    models.CharField(max_length=100, verbose_name="person responsible"),
                ),
                ("due_on", models.DateField(verbose_name="due on")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "To do"),
                            ("under_way", "Under way"),
                            ("done", "Done"),
                            ("accepted", "Risk accepted"),
                        ],
                        default="open",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("version", models.PositiveIntegerField(default=0)),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="register",
                        to="networks.network",
                    ),
                ),
            ],
            options={
                "ordering": ["due_on", "pk"],
            },
        ),
        migrations.CreateModel(
            name="RegisteredStructure",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "structure",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="registered",
                        to="inventory.structure",
                    ),
                ),
                (
                    "entry",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="members",
                        to="risk.registerentry",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("entry", "structure"), name="registered_once")
                ],
            },
        ),
    ]
