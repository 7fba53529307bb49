import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("crew", "0001_initial"),
        ("notices", "0001_initial"),
        ("railway", "0001_initial"),
        ("traffic", "0002_bulletins_and_jobs"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="MorningRoster",
            fields=[
                (
                    "day",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="traffic.day",
                    ),
                ),
                ("content", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="WarningCycle",
            fields=[
                (
                    "day",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="traffic.day",
                    ),
                ),
                ("claimed_until", models.DateTimeField(blank=True, null=True)),
                ("number", models.PositiveIntegerField(default=0)),
                ("logged", models.IntegerField(default=-1)),
                ("now", models.IntegerField(default=0)),
            ],
        ),
        migrations.AddField(
            model_name="assignment",
            name="day",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="assignments",
                to="traffic.day",
            ),
        ),
        migrations.AddField(
            model_name="crewmember",
            name="railway",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="crew_members",
                to="railway.railway",
            ),
        ),
        migrations.AddField(
            model_name="crewmember",
            name="user",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="assignment",
            name="member",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="assignments",
                to="crew.crewmember",
            ),
        ),
        migrations.CreateModel(
            name="Handheld",
            fields=[
                (
                    "terminal",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="notices.terminal",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="handhelds",
                        to="crew.crewmember",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SeenWarning",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("warning", models.CharField(max_length=200)),
                ("by", models.TextField()),
                (
                    "day",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="seen_crew_warnings",
                        to="traffic.day",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="crewmember",
            constraint=models.UniqueConstraint(
                fields=("railway", "user"), name="one_member_an_account"
            ),
        ),
        migrations.AddConstraint(
            model_name="assignment",
            constraint=models.UniqueConstraint(fields=("day", "duty"), name="one_person_a_duty"),
        ),
        migrations.AddConstraint(
            model_name="assignment",
            constraint=models.UniqueConstraint(fields=("day", "member"), name="one_duty_a_person"),
        ),
        migrations.AddConstraint(
            model_name="seenwarning",
            constraint=models.UniqueConstraint(fields=("day", "warning"), name="seen_once"),
        ),
    ]
