import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("railway", "0001_initial"),
        ("traffic", "0002_bulletins_and_jobs"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Postbag",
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
                ("revision", models.PositiveIntegerField(default=0)),
                ("now", models.IntegerField(default=0)),
                ("issued", models.PositiveIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("entry", models.IntegerField()),
                ("key", models.CharField(max_length=100)),
                ("subject", models.CharField(max_length=40)),
                ("kind", models.CharField(max_length=16)),
                ("train", models.TextField()),
                ("call", models.IntegerField()),
                ("event", models.IntegerField()),
                ("content", models.TextField()),
                ("corrects", models.PositiveIntegerField(blank=True, null=True)),
                ("withdraws", models.BooleanField(default=False)),
                ("issued", models.IntegerField()),
                ("formations", models.JSONField(default=list)),
                ("former", models.JSONField(default=list)),
                ("duty", models.CharField(blank=True, max_length=100)),
                ("round", models.PositiveIntegerField(default=1)),
                ("step", models.CharField(default="stored", max_length=16)),
                ("since", models.IntegerField()),
                ("read_by", models.JSONField(default=list)),
                ("answered_by", models.CharField(blank=True, max_length=100)),
                ("answered_in", models.CharField(blank=True, max_length=100)),
                ("ended", models.CharField(blank=True, max_length=16)),
                ("ended_at", models.IntegerField(blank=True, null=True)),
                ("current", models.BooleanField(default=True)),
                (
                    "day",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="notices",
                        to="traffic.day",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Terminal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("cab", "Cab"), ("display", "Display"), ("handheld", "Handheld")],
                        max_length=16,
                    ),
                ),
                ("formation", models.CharField(blank=True, max_length=100)),
                ("end", models.CharField(blank=True, max_length=1)),
                ("name", models.CharField(blank=True, max_length=100)),
                ("digest", models.CharField(blank=True, db_index=True, max_length=64)),
                ("enrolled", models.DateTimeField(auto_now_add=True)),
                ("revoked", models.DateTimeField(blank=True, null=True)),
                ("connection", models.CharField(blank=True, max_length=200)),
                ("heard", models.DateTimeField(blank=True, null=True)),
                ("stamp", models.CharField(blank=True, max_length=100)),
                ("reported", models.DateTimeField(blank=True, null=True)),
                ("says_formation", models.CharField(blank=True, max_length=100)),
                ("train", models.CharField(blank=True, max_length=100)),
                ("station", models.CharField(blank=True, max_length=100)),
                ("duty", models.CharField(blank=True, max_length=100)),
                ("person", models.CharField(blank=True, max_length=100)),
                ("task", models.CharField(blank=True, max_length=16)),
                ("signed_on", models.DateTimeField(blank=True, null=True)),
                (
                    "day",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="traffic.day",
                    ),
                ),
                (
                    "holder",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "railway",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="terminals",
                        to="railway.railway",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Receipt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("round", models.PositiveIntegerField()),
                ("step", models.CharField(max_length=16)),
                ("time", models.IntegerField()),
                ("stored", models.DateTimeField(auto_now_add=True)),
                ("person", models.TextField(blank=True)),
                ("duty", models.CharField(blank=True, max_length=100)),
                ("task", models.CharField(blank=True, max_length=16)),
                ("note", models.TextField(blank=True)),
                ("answer", models.CharField(blank=True, max_length=100)),
                (
                    "notice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="receipts",
                        to="notices.notice",
                    ),
                ),
                (
                    "terminal",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="notices.terminal",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LinkTally",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("station", models.CharField(blank=True, max_length=100)),
                ("hour", models.SmallIntegerField()),
                ("band", models.SmallIntegerField()),
                ("heard", models.PositiveIntegerField(default=0)),
                ("missed", models.PositiveIntegerField(default=0)),
                (
                    "day",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="link_tallies",
                        to="traffic.day",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "link tallies",
                "constraints": [
                    models.UniqueConstraint(
                        fields=("day", "station", "hour", "band"), name="one_tally"
                    )
                ],
            },
        ),
        migrations.AddIndex(
            model_name="notice",
            index=models.Index(fields=["day", "ended_at"], name="notices_on_screen"),
        ),
        migrations.AddConstraint(
            model_name="notice",
            constraint=models.UniqueConstraint(
                fields=("day", "number"), name="one_notice_a_number"
            ),
        ),
        migrations.AddConstraint(
            model_name="notice",
            constraint=models.UniqueConstraint(
                condition=models.Q(("current", True)),
                fields=("day", "key"),
                name="one_last_word_a_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="terminal",
            constraint=models.UniqueConstraint(
                condition=models.Q(("digest", ""), ("kind", "cab"), ("revoked", None)),
                fields=("railway", "formation"),
                name="one_simulated_cab_a_formation",
            ),
        ),
        migrations.AddConstraint(
            model_name="receipt",
            constraint=models.UniqueConstraint(
                condition=models.Q(("answer", ""), _negated=True),
                fields=("terminal", "answer"),
                name="one_receipt_an_answer",
            ),
        ),
    ]
