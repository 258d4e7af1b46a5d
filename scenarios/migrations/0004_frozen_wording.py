from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scenarios", "0003_kinds_of_question"),
    ]

    operations = [
        migrations.AddField(
            model_name="scenario",
            name="frozen",
            field=models.JSONField(default=dict),
        ),
    ]
