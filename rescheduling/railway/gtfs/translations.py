"""Names in English and Japanese, from either form of translations.txt."""

import re

from rescheduling.railway.gtfs.feed import Feed
from rescheduling.railway.text import Text

_GAPS = re.compile(r"[\x00-\x20\x7f-\xa0]+")  # a name is one line, and is printed to terminals


class Translations:
    def __init__(self, feed: Feed) -> None:
        self._by_record: dict[tuple[str, str, str, str], str] = {}
        self._by_value: dict[tuple[str, str, str, str], str] = {}
        table = feed.optional("translations")
        if table.has("trans_id", "lang", "translation"):
            for value, tag, words in table.rows(["trans_id", "lang", "translation"]):
                self._by_value.setdefault(("", "", value, _language(tag)), words)
            return
        required = ["table_name", "field_name", "language", "translation"]
        if not table.has(*required):
            if table.has():
                cure = f"give it the columns {', '.join(required)}"
                feed.note("tables skipped", f"{table.name}: names are not translated; {cure}")
            return
        rows = table.rows(
            required, ["record_id", "field_value"], only={"agency", "routes", "stops"}
        )
        for name, field, tag, words, record, value in rows:
            found = self._by_record if record else self._by_value
            found.setdefault((name, field, record or value, _language(tag)), words)

    def text(self, table: str, field: str, record: str, value: str) -> Text:
        def translated(language: str) -> str:
            words = (
                self._by_record.get((table, field, record, language))
                or self._by_value.get((table, field, value, language))
                or self._by_value.get(("", "", value, language))
                or value
            )
            return _GAPS.sub(" ", words).strip()

        return Text(translated("en"), translated("ja")) if value else Text.same("")


def _language(tag: str) -> str:
    """`en-GB` is English, but `ja-Hrkt` is a reading aid and not the Japanese name."""
    language, *rest = tag.lower().replace("_", "-").split("-")
    return tag if language == "ja" and rest not in ([], ["jp"], ["jpan"]) else language
