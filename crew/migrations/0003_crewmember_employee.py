from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("crew", "0002_initial")]

    operations = [
        migrations.AddField(
            model_name="crewmember",
            name="employee",
            field=models.TextField(blank=True),
        ),
    ]
