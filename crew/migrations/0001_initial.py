from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Assignment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("duty", models.CharField(max_length=100)),
                ("signed_on", models.IntegerField(blank=True, null=True)),
                ("report", models.CharField(blank=True, max_length=16)),
                ("station", models.TextField(blank=True)),
                ("reported", models.IntegerField(blank=True, null=True)),
            ],
        ),
        migrations.CreateModel(
            name="CrewMember",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("telephone", models.CharField(blank=True, max_length=40)),
                ("task", models.CharField(max_length=16)),
                ("base", models.TextField(blank=True)),
                ("simulated", models.BooleanField(default=False)),
                ("left", models.BooleanField(default=False)),
            ],
        ),
    ]
