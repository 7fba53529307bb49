"""What was read and what was derived, in words."""

from controlroom.setup.picture import is_single
from rescheduling.railway.plan import Plan
from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text

_DERIVED = {
    "passes": Text("Times at stations that trains pass", "通過駅の時刻"),
    "tracks": Text("Tracks in stations", "駅の番線"),
    "lines": Text("Running lines and single track", "線路の数と単線区間"),
    "sidings": Text("Turnbacks, sidings and depots", "折返し駅・留置線・車両基地"),
    "workings": Text("Workings: which formation runs each train", "車両運用"),
    "spares": Text("Spare formations", "予備編成"),
}


def derived(plan: Plan) -> list[Text]:
    return [_DERIVED.get(part, Text.same(part)) for part in plan.derived]


def figures(plan: Plan) -> list[tuple[Text, object]]:
    first = min((train.calls[0].departure for train in plan.trains), default=0)
    last = max((train.calls[-1].arrival for train in plan.trains), default=0)
    single = sum(map(is_single, plan.sections))
    return [
        (Text("Trains", "列車"), len(plan.trains)),
        (Text("Stations", "駅"), len(plan.stations)),
        (Text("Routes", "路線・種別"), len(plan.routes)),
        (Text("Formations", "編成"), len(plan.formations)),
        (Text("Single sections", "単線の駅間"), f"{single} / {len(plan.sections)}"),
        (Text("Hours", "運転時間帯"), f"{clock(first)}–{clock(last)}"),
    ]
