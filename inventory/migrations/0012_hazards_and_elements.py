import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("inventory", "0011_price_level"),
        ("networks", "0002_invitations"),
    ]

    operations = [
        migrations.AddField(
            model_name="structure",
            name="coded_on",
            field=models.DateField(blank=True, null=True, verbose_name="hazards coded on"),
        ),
        migrations.AddField(
            model_name="structure",
            name="fracture_months",
            field=models.PositiveSmallIntegerField(
                blank=True,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(240),
                ],
                verbose_name="fracture-critical inspection every (months)",
            ),
        ),
        migrations.AddField(
            model_name="structure",
            name="fracture_on",
            field=models.DateField(
                blank=True, null=True, verbose_name="last fracture-critical inspection"
            ),
        ),
        migrations.AddField(
            model_name="structure",
            name="posting_code",
            field=models.CharField(
                blank=True,
                choices=[
                    ("A", "Open"),
                    ("B", "Open, with posting advised"),
                    ("D", "Open, with temporary shoring"),
                    ("E", "Open, by a temporary structure"),
                    ("G", "Not yet open"),
                    ("P", "Posted for load"),
                    ("R", "Posted for another restriction"),
                    ("K", "Closed to traffic"),
                ],
                max_length=1,
                verbose_name="open, posted or closed",
            ),
        ),
        migrations.AddField(
            model_name="structure",
            name="posting_level",
            field=models.PositiveSmallIntegerField(
                blank=True,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(5),
                ],
                verbose_name="posting level",
            ),
        ),
        migrations.AddField(
            model_name="structure",
            name="scour_code",
            field=models.CharField(
                blank=True,
                choices=[
                    ("0", "0"),
                    ("1", "1"),
                    ("2", "2"),
                    ("3", "3"),
                    ("4", "4"),
                    ("5", "5"),
                    ("7", "7"),
                    ("8", "8"),
                    ("9", "9"),
                    ("6", "6"),
                    ("U", "U"),
                    ("T", "T"),
                    ("SNBI-A", "SNBI-A"),
                    ("SNBI-B", "SNBI-B"),
                    ("SNBI-C", "SNBI-C"),
                    ("SNBI-D", "SNBI-D"),
                    ("SNBI-0", "SNBI-0"),
                    ("SNBI-E", "SNBI-E"),
                    ("SNBI-U", "SNBI-U"),
                ],
                max_length=6,
                verbose_name="scour code",
            ),
        ),
        migrations.AddField(
            model_name="structure",
            name="special_months",
            field=models.PositiveSmallIntegerField(
                blank=True,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(240),
                ],
                verbose_name="special inspection every (months)",
            ),
        ),
        migrations.AddField(
            model_name="structure",
            name="special_on",
            field=models.DateField(blank=True, null=True, verbose_name="last special inspection"),
        ),
        migrations.AddField(
            model_name="structure",
            name="underwater_months",
            field=models.PositiveSmallIntegerField(
                blank=True,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(240),
                ],
                verbose_name="underwater inspection every (months)",
            ),
        ),
        migrations.AddField(
            model_name="structure",
            name="underwater_on",
            field=models.DateField(
                blank=True, null=True, verbose_name="last underwater inspection"
            ),
        ),
        migrations.CreateModel(
            name="ElementName",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=10)),
                ("name", models.CharField(max_length=100)),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="element_names",
                        to="networks.network",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("network", "number"), name="element_name")
                ],
            },
        ),
        migrations.CreateModel(
            name="ElementRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("inspected_on", models.DateField(verbose_name="date")),
                ("element", models.CharField(max_length=10, verbose_name="element")),
                (
                    "parent",
                    models.CharField(blank=True, max_length=10, verbose_name="parent element"),
                ),
                (
                    "total",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000.0),
                        ],
                        verbose_name="total quantity",
                    ),
                ),
                (
                    "state_1",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000.0),
                        ],
                        verbose_name="state 1",
                    ),
                ),
                (
                    "state_2",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000.0),
                        ],
                        verbose_name="state 2",
                    ),
                ),
                (
                    "state_3",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000.0),
                        ],
                        verbose_name="state 3",
                    ),
                ),
                (
                    "state_4",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000.0),
                        ],
                        verbose_name="state 4",
                    ),
                ),
                (
                    "structure",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="elements",
                        to="inventory.structure",
                    ),
                ),
            ],
            options={
                "ordering": ["inspected_on", "pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("structure", "inspected_on", "element", "parent"),
                        name="element_date",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="HazardAssessment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("hazard", models.CharField(max_length=60, verbose_name="hazard")),
                ("assessed_on", models.DateField(verbose_name="date")),
                (
                    "level",
                    models.CharField(
                        choices=[
                            ("unevaluated", "Not evaluated"),
                            ("low", "Slight or none"),
                            ("moderate", "Notable"),
                            ("high", "Serious"),
                            ("critical", "Critical"),
                        ],
                        max_length=12,
                        verbose_name="level",
                    ),
                ),
                ("source", models.CharField(blank=True, max_length=200, verbose_name="source")),
                (
                    "notes",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(5000)],
                        verbose_name="notes",
                    ),
                ),
                (
                    "structure",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="hazards",
                        to="inventory.structure",
                    ),
                ),
            ],
            options={
                "ordering": ["assessed_on", "pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("structure", "hazard", "assessed_on"), name="hazard_date"
                    )
                ],
            },
        ),
    ]
