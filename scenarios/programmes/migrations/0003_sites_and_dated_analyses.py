import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("programmes", "0002_projects"),
        ("scenarios", "0004_frozen_wording"),
    ]

    operations = [
        migrations.AddField(
            model_name="analysis",
            name="created_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.CreateModel(
            name="Sites",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("packed_arrays", models.BinaryField()),
                (
                    "scenario",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sites",
                        to="scenarios.scenario",
                    ),
                ),
            ],
        ),
    ]
