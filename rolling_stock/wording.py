"""The names of warnings, inspections and moves."""

from rescheduling.railway.text import Text
from rescheduling.traffic.layout import Layout
from rolling_stock.fleet import OUTSIDE

INSPECTIONS = {
    "short": Text("short inspection", "仕業検査"),
    "periodic": Text("periodic inspection", "交番検査"),
}
WARNINGS = {
    "short": Text("Short inspection missed", "仕業検査不良"),
    "periodic": Text("Periodic inspection missed", "交番検査不良"),
    "type": Text("Type not allowed", "運用割付不良"),
    "tomorrow": Text("Tomorrow's working cannot be met", "翌日運用違反"),
    "depot": Text("Wrong depot's working", "編成所属違反"),
    "reserved": Text("Reserved formation in use", "役車違反"),
}
MOVES = {
    "turnback": Text("Change the turnback", "折返変更"),
    "onward": Text("Exchange the onward trains", "運行変更"),
    "swap": Text("Swap stock", "車両交換"),
    "departure": Text("Change the depot departure", "出区変更"),
    "in_and_out": Text("Into the depot and out again", "入区出区"),
}


def place_name(layout: Layout, place: str) -> Text:
    return Text("outside the area", "区間外") if place == OUTSIDE else layout.station(place).name
