"""Refusing at the door what no database could store and no answer could repeat."""

import re
from collections.abc import Mapping
from typing import IO, Any

from django.utils.translation import get_language
from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

from rescheduling.railway.text import Text

_DEEPEST = 32
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_BAD_TEXT = Text(
    "Text may hold neither a NUL nor half of a surrogate pair.",
    "NUL 文字や不完全なサロゲートペアは使えません。",
)
_BAD_NUMBER = Text("A number is too large.", "数値が大きすぎます。")
_TOO_DEEP = Text("The JSON is nested too deeply.", "JSON の入れ子が深すぎます。")


class StorableJSON(JSONParser):
    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        try:
            data = super().parse(stream, media_type, parser_context)
        except RecursionError:
            raise ParseError(_TOO_DEEP.in_language(get_language())) from None
        if fault := _fault_in(data):
            raise ParseError(fault.in_language(get_language()))
        return data


def _fault_in(data: object) -> Text | None:
    level = [data]
    for _ in range(_DEEPEST):
        inner: list[object] = []
        for value in level:
            if isinstance(value, str):
                if _UNSTORABLE.search(value):
                    return _BAD_TEXT
            elif isinstance(value, dict):
                inner += (*value, *value.values())
            elif isinstance(value, list):
                inner += value
            elif isinstance(value, int | float) and not abs(value) < 1 << 63:
                return _BAD_NUMBER
        if not (level := inner):
            return None
    return _TOO_DEEP
