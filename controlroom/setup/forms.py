"""What the pages ask for: a file, a choice from it, and where a simulation starts."""

import datetime
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import get_language

from controlroom.setup import addresses
from controlroom.setup.actions.uploads import TAKEN
from rescheduling.railway.contents import Choice, Contents
from rescheduling.railway.text import Text, say

LARGEST_MB = 200
TOO_LARGE = say(
    "The file is over {most} MB. Leave shapes.txt out of a GTFS zip.",
    "ファイルが {most} MB を超えています。GTFS の shapes.txt は不要です。",
    most=LARGEST_MB,
)


def invalid(reason: Text) -> forms.ValidationError:
    return forms.ValidationError(reason.in_language(get_language()))


class _DateField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")

    def validate(self, value: datetime.date | None) -> None:
        super().validate(value)
        if value and not 1900 <= value.year < 2200:
            raise invalid(Text("Check the year.", "年を確認してください。"))


class FileForm(forms.Form):
    file = forms.FileField()

    def clean_file(self) -> "UploadedFile[bytes]":
        file: UploadedFile[bytes] = self.cleaned_data["file"]
        if (file.size or 0) > LARGEST_MB * 2**20:
            raise invalid(TOO_LARGE)
        return file


class ChoiceForm(forms.Form):
    """It has only the fields in which there is something to choose."""

    date = _DateField()

    def __init__(self, *args: Any, contents: Contents, new: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._contents = contents
        if len(contents.routes) > 1:
            none = Text("Choose at least one route.", "路線を一つ以上選んでください。")
            self.fields["routes"] = forms.MultipleChoiceField(
                choices=[(route.id, route.id) for route in contents.routes],
                error_messages={"required": none.in_language(get_language())},
            )
        if len(contents.diagrams) > 1:
            self.fields["diagram"] = forms.ChoiceField(choices=[(d, d) for d in contents.diagrams])
        if new:
            letters = Text(
                "Use small letters a to z, digits and hyphens.",
                "半角の英小文字・数字・ハイフンで入力してください。",
            )
            self.fields["slug"] = forms.RegexField(
                r"\A[a-z0-9][a-z0-9_-]*\Z",
                max_length=addresses.LONGEST,
                strip=True,
                error_messages={"invalid": letters.in_language(get_language())},
            )

    def clean_slug(self) -> str:
        slug: str = self.cleaned_data["slug"]
        if not addresses.is_free(slug):
            raise invalid(TAKEN)
        return slug

    def choice(self) -> Choice:
        routes = sorted(set(self.cleaned_data.get("routes", ())))
        every = len(routes) == len(self._contents.routes)
        diagram = self.cleaned_data.get("diagram", "")
        return Choice(self.cleaned_data["date"], () if every else routes, diagram)


class SimulationForm(forms.Form):
    date = _DateField()
    time = forms.TimeField(widget=forms.TimeInput({"type": "time"}, "%H:%M"))

    def seconds(self) -> int:
        time: datetime.time = self.cleaned_data["time"]
        return time.hour * 3600 + time.minute * 60
