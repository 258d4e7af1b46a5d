import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("inventory", "0011_price_level"),
        ("networks", "0002_invitations"),
        ("programmes", "0003_sites_and_dated_analyses"),
        ("scenarios", "0004_frozen_wording"),
    ]

    operations = [
        migrations.CreateModel(
            name="Course",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("data_version", models.PositiveIntegerField()),
                ("settings_version", models.PositiveIntegerField()),
                ("last_change", models.PositiveIntegerField()),
                ("outcome", models.JSONField()),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="networks.network",
                    ),
                ),
                (
                    "scenario",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="courses",
                        to="scenarios.scenario",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Delivery",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("planned", "Planned"),
                            ("contracted", "Contracted"),
                            ("under_way", "Under way"),
                            ("done", "Done"),
                            ("deferred", "Deferred"),
                            ("cancelled", "Cancelled"),
                        ],
                        max_length=12,
                        verbose_name="Status",
                    ),
                ),
                ("contract_sum", models.FloatField(null=True, verbose_name="Contract sum")),
                ("contracted_on", models.DateField(null=True, verbose_name="Contract signed on")),
                ("started_on", models.DateField(null=True, verbose_name="Works started on")),
                ("done_on", models.DateField(null=True, verbose_name="Works ended on")),
                ("done_in", models.PositiveSmallIntegerField(null=True, verbose_name="Year done")),
                ("final_cost", models.FloatField(null=True, verbose_name="Final cost")),
                (
                    "deferred_to",
                    models.PositiveSmallIntegerField(null=True, verbose_name="Deferred to"),
                ),
                ("note", models.TextField(blank=True, verbose_name="Note")),
                ("version", models.PositiveIntegerField(default=0)),
                (
                    "project",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="delivery",
                        to="programmes.project",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="DoneWork",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("is_own", models.BooleanField()),
                (
                    "delivery",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="works",
                        to="delivery.delivery",
                    ),
                ),
                (
                    "work",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="deliveries",
                        to="inventory.work",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="StatusChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("author", models.CharField(blank=True, max_length=150)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("values", models.JSONField()),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="status_changes",
                        to="programmes.project",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Supplement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("roll", "Roll"),
                            ("brief", "Brief"),
                            ("life_cycle", "Life Cycle"),
                        ],
                        max_length=12,
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("content", models.JSONField()),
                (
                    "scenario",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="supplements",
                        to="scenarios.scenario",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("scenario", "kind"), name="one_supplement")
                ],
            },
        ),
    ]
