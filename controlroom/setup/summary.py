"""What was read, what was derived, and when a change takes effect, in words."""

from controlroom.setup import store
from controlroom.setup.picture import is_single
from rescheduling.railway.models import Railway
from rescheduling.railway.plan import Plan
from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text, say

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


def takes_effect(railway: Railway) -> Text:
    if railway.simulated:
        return Text(
            "Changes take effect when you restart the simulation.",
            "変更は、模擬運転をやり直したときに反映されます。",
        )
    if store.is_unstarted(railway):
        return Text(
            "Changes are in the first live day, and in the next simulation.",
            "変更は、実運用の初日と、これから始める模擬運転に反映されます。",
        )
    return say(
        "Changes take effect with the service day of {date}. A day that has begun keeps its plan.",
        "変更は {date} の運転日から反映されます。始まっている日の計画は変わりません。",
        date=store.next_new_day(railway),
    )
