from django.db import migrations

from controlroom.feeds.sealing import seal, unseal


def _rewrite(change):
    def run(apps, schema_editor):
        feeds = apps.get_model("feeds", "Feed").objects.using(schema_editor.connection.alias)
        for pk, key in feeds.exclude(sealed_key="").values_list("pk", "sealed_key"):
            feeds.filter(pk=pk).update(sealed_key=change(key) or "")

    return run


class Migration(migrations.Migration):
    dependencies = [("feeds", "0001_initial")]

    operations = [
        migrations.RenameField("feed", "key", "sealed_key"),
        migrations.RunPython(_rewrite(seal), _rewrite(unseal)),
    ]
