"""Words in both of the control room's languages.

One forecast goes to every screen, so a message carries both wordings and each screen picks its own.
"""

from collections.abc import Iterable

from msgspec import Struct


class Text(Struct, frozen=True):
    """A name or a sentence, in English and in Japanese."""

    en: str
    ja: str

    @classmethod
    def same(cls, words: str) -> "Text":
        return cls(words, words)

    def in_language(self, language: str | None) -> str:
        return self.ja if language and language.startswith("ja") else self.en

    def __str__(self) -> str:
        return self.en


def say(en: str, ja: str, /, **values: object) -> Text:
    """Fill both wordings. A value that is itself a Text goes in with the matching language."""
    return Text(
        en.format(**{key: v.en if isinstance(v, Text) else v for key, v in values.items()}),
        ja.format(**{key: v.ja if isinstance(v, Text) else v for key, v in values.items()}),
    )


def listed(items: Iterable[Text | str], en: str = ", ", ja: str = "、") -> Text:
    texts = [Text.same(item) if isinstance(item, str) else item for item in items]
    return Text(en.join(text.en for text in texts), ja.join(text.ja for text in texts))
