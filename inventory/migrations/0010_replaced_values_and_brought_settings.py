from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("inventory", "0009_default_treatments"),
    ]

    operations = [
        migrations.AddField(
            model_name="campaign",
            name="brought",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="campaign",
            name="replaced",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="upload",
            name="version",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="uploadfile",
            name="replaced",
            field=models.JSONField(default=list),
        ),
    ]
