import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("railway", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="PassengerData",
            fields=[
                (
                    "railway",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="railway.railway",
                    ),
                ),
                ("changed", models.DateTimeField(auto_now=True)),
                ("settings", models.TextField(default="{}")),
                ("file", models.TextField(blank=True)),
                ("journeys", models.TextField(blank=True)),
                ("notes", models.JSONField(blank=True, default=list)),
            ],
            options={
                "verbose_name_plural": "passenger data",
            },
        ),
    ]
