"""Both languages in templates. Settings make these built in, so nothing needs loading."""

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeData, SafeString
from django.utils.translation import get_language

from rescheduling.railway.text import Text

register = template.Library()


@register.simple_tag
def say(en: str, ja: str, **values: object) -> SafeString | str:
    """`{% say "Hello {name}" "{name} さん" name=user %}`. Values are escaped, and may be Text."""
    wording = Text(en, ja).in_language(get_language())
    filled = {key: local(value) for key, value in values.items()}
    if not values:
        return wording
    # Only a wording typed in the template may hold markup. The engine escapes any other.
    if isinstance(wording, SafeData):
        return format_html(wording, **filled)
    return wording.format(**filled)


@register.filter
def local(value: object) -> object:
    """`{{ railway.name|local }}`: a Text in the reader's language."""
    return value.in_language(get_language()) if isinstance(value, Text) else value
