from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("inventory", "0005_navigation_and_trucks"),
        ("networks", "0001_initial"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="structure",
            index=models.Index(fields=["network", "number"], name="structure_order"),
        ),
    ]
