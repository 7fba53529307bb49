import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("railway", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="StationPatterns",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("station", models.TextField()),
                ("content", models.TextField()),
                (
                    "railway",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="station_patterns",
                        to="railway.railway",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "station patterns",
                "constraints": [
                    models.UniqueConstraint(
                        fields=("railway", "station"), name="one_list_a_station"
                    )
                ],
            },
        ),
    ]
