from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("inventory", "0010_replaced_values_and_brought_settings"),
    ]

    operations = [
        migrations.AddField(
            model_name="treatment",
            name="price_pct",
            field=models.FloatField(default=100),
        ),
    ]
