import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("inventory", "0006_structures_in_order"),
        ("networks", "0002_invitations"),
    ]

    operations = [
        migrations.AddField(
            model_name="savedmapping",
            name="offered",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="structure",
            name="county",
            field=models.CharField(blank=True, max_length=100, verbose_name="county"),
        ),
        migrations.AddField(
            model_name="structure",
            name="functional_class",
            field=models.CharField(blank=True, max_length=100, verbose_name="functional class"),
        ),
        migrations.AddField(
            model_name="structure",
            name="nhs",
            field=models.CharField(
                blank=True, max_length=100, verbose_name="National Highway System"
            ),
        ),
        migrations.AddField(
            model_name="structure",
            name="own_values",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="structure",
            name="owner",
            field=models.CharField(blank=True, max_length=100, verbose_name="owner"),
        ),
        migrations.AddField(
            model_name="work",
            name="is_replacement",
            field=models.BooleanField(default=False, verbose_name="replaces the whole structure"),
        ),
        migrations.CreateModel(
            name="OwnField",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.SlugField()),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "header",
                    models.CharField(blank=True, max_length=200, verbose_name="header in files"),
                ),
                ("is_removed", models.BooleanField(default=False)),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="own_fields",
                        to="networks.network",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("network", "key"), name="own_field_key")
                ],
            },
        ),
    ]
