"""The forms that correct a plan. Each gives the few rows of a workbook that say the same."""

import re
import zoneinfo
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from django import forms
from django.utils.translation import get_language

from controlroom.setup.forms import invalid
from controlroom.setup.picture import Place
from rescheduling.railway.plan import Plan, Station, Track
from rescheduling.railway.service_time import DAY
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.book import Book, Row
from rescheduling.railway.sheets.kinds import RULE_WORDS
from rescheduling.railway.text import Text, listed, say

_SHARE = "running_margin"  # the one rule that is not in seconds


def _local(text: Text) -> str:
    return text.in_language(get_language())


class Correction(forms.Form):
    title: Text

    def book(self) -> Book:
        raise NotImplementedError

    def _row(self, **given: str) -> Row:
        return Row(given, _local(self.title))


class StationForm(Correction):
    turnback = forms.BooleanField(required=False)
    depot = forms.BooleanField(required=False)
    stabling = forms.IntegerField(min_value=0, max_value=9999)
    more = forms.CharField(required=False, max_length=200)

    def __init__(self, data: Any, plan: Plan, station: Station) -> None:
        initial = {name: getattr(station, name) for name in ("turnback", "depot", "stabling")}
        super().__init__(data, initial=initial)
        self.station, self.title = station, station.name
        names = {each.id: each.name for each in plan.stations}
        for track in station.tracks:
            uses = {
                "any": Text("From any side", "全方面から進入"),
                "siding": Text("Siding", "側線"),
                "gone": Text("Remove", "削除"),
            }
            if _use(track) == "some":
                sides = listed(names.get(side, side) for side in track.approaches)
                uses = {"some": say("From {sides}", "{sides}から進入", sides=sides)} | uses
            self.fields[f"track:{track.id}"] = forms.ChoiceField(
                label=track.id,
                choices=[(use, _local(words)) for use, words in uses.items()],
                initial=_use(track),
                required=False,
            )

    @property
    def tracks(self) -> list[forms.BoundField]:
        return [self[f"track:{track.id}"] for track in self.station.tracks]

    def clean(self) -> None:
        if not self._track_cells():
            raise invalid(Text("Keep at least one track.", "番線を一つ以上残してください。"))

    def book(self) -> Book:
        given = self.cleaned_data
        answers = {name: cells.answer(given[name]) for name in ("turnback", "depot")}
        at = {"station": self.station.id}
        return {
            "stations": [self._row(**at, **answers, stabling=str(given["stabling"]))],
            "tracks": [self._row(**at, **track) for track in self._track_cells()],
        }

    def _track_cells(self) -> list[dict[str, str]]:
        rows = []
        for track in self.station.tracks:
            use = self.cleaned_data.get(f"track:{track.id}") or _use(track)
            if use != "gone":
                rows.append({"track": track.id, "siding": cells.answer(use == "siding")})
                rows[-1]["approaches"] = cells.ALL if use == "any" else ""
        more = map(str.strip, re.split("[,;、，]", self.cleaned_data.get("more", "")))
        return rows + [{"track": name} for name in more if name]


def _use(track: Track) -> str:
    return "siding" if track.siding else "some" if track.approaches else "any"


class StretchForm(Correction):
    """Single or double track, from the first of these places to any later one."""

    lines = forms.ChoiceField(choices=[(word, word) for word in ("single", "double")])

    def __init__(self, data: Any, places: Sequence[Place]) -> None:
        self.section, self._places = places[0].onward, places
        count = len(self.section.lines) if self.section else 0
        now = "single" if places[0].single else "double" if count == 2 else None
        super().__init__(data, initial={"lines": now})
        self.title = say("Track from {name}", "{name}からの線路", name=places[0].station.name)
        ends = [(n, _local(place.station.name)) for n, place in enumerate(places) if n]
        self.fields["until"] = forms.TypedChoiceField(choices=ends, coerce=int)

    def book(self) -> Book:
        stations = [place.station for place in self._places[: self.cleaned_data["until"] + 1]]
        return {
            "sections": [
                Row(
                    {"from": a.id, "to": b.id, "lines": self.cleaned_data["lines"]},
                    _local(listed([a.name, b.name], " – ", "～")),
                )
                for a, b in pairwise(stations)
            ]
        }


class RulesForm(Correction):
    title = Text("Rules", "運転規則")

    def __init__(self, data: Any, plan: Plan) -> None:
        super().__init__(data)
        for rule, (japanese, meaning) in RULE_WORDS.items():
            value, unit = getattr(plan.rules, rule), Text("s", "秒")
            field = forms.IntegerField(min_value=0, max_value=DAY, initial=value)
            if rule == _SHARE:
                field = forms.FloatField(min_value=0, max_value=90, initial=f"{100 * value:g}")
                unit = Text.same("%")
            name = Text(rule.replace("_", " ").capitalize(), japanese)
            field.label = _local(say("{name} ({unit})", "{name}（{unit}）", name=name, unit=unit))
            field.help_text = _local(Text(meaning, ""))
            self.fields[rule] = field

    def book(self) -> Book:
        values = self.cleaned_data | {_SHARE: f"{self.cleaned_data[_SHARE] / 100:.6f}"}
        return {"rules": [self._row(rule=rule, value=str(value)) for rule, value in values.items()]}


class NamesForm(Correction):
    title = Text("Name and time zone", "名称とタイムゾーン")

    name = forms.CharField(max_length=200)
    name_ja = forms.CharField(max_length=200)

    def __init__(self, data: Any, plan: Plan, *, started: bool) -> None:
        initial = {"name": plan.name.en, "name_ja": plan.name.ja, "timezone": plan.timezone}
        super().__init__(data, initial=initial)
        # A running clock would jump, and with it the day that is open.
        others = () if started else zoneinfo.available_timezones() - {"localtime"}
        zones = [(zone, zone) for zone in sorted({plan.timezone, *others})]
        self.fields["timezone"] = forms.ChoiceField(choices=zones, disabled=started)

    def book(self) -> Book:
        given = self.cleaned_data.items()
        return {"railway": [self._row(setting=setting, value=value) for setting, value in given]}
