from collections.abc import Callable
from typing import Any

from django.db import migrations

from controlroom.feeds.sealing import seal, unseal


def _rewrite(change: Callable[[str], str | None]) -> Callable[[Any, Any], None]:
    def run(apps: Any, schema_editor: Any) -> None:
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
