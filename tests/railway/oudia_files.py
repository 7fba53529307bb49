"""Small invented OuDia files."""

from rescheduling.railway import oudia
from rescheduling.railway.contents import Choice
from rescheduling.railway.service_time import clock
from rescheduling.railway.sources import Source
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.day_file import day_file
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog
from rescheduling.traffic.warnings import list_warnings
from tests.conflicts import conflicts


def block(name, *inside, **values):
    lines = [f"{key}={value}" for key, value in values.items()]
    return "\r\n".join([f"{name}.", *lines, *inside, "."])


def station(name, tracks=("1番線", "2番線"), **values):
    listed = [block("EkiTrack2", TrackName=track) for track in tracks]
    inside = [block("EkiTrack2Cont", *listed)] if tracks else []
    return block("Eki", *inside, **{"Ekimei": name, "DownMain": 0, "UpMain": 1, **values})


def down(number, cells, operations=(), **values):
    """Operations are written as `{"0B": "3/750$/A1"}`."""
    values |= {f"Operation{key}": value for key, value in dict(operations).items()}
    return "Kudari", block("Ressya", Ressyabangou=number, EkiJikoku=cells, **values)


def up(*details, **values):
    return "Nobori", down(*details, **values)[1]


def diagram(name, *trains):
    ways = [block(way, *(t for w, t in trains if w == way)) for way in ("Kudari", "Nobori")]
    return block("Dia", *ways, DiaName=name)


def text_of(stations, *trains, kind="OuDiaSecond.1.13", diagrams=(), origin="400"):
    """A station is a name or a whole block."""
    tracks = ("1番線", "2番線") if "Second" in kind else ()
    railway = block(
        "Rosen",
        *(each if "\n" in each else station(each, tracks) for each in stations),
        block("Ressyasyubetsu", Syubetsumei="普通", DiagramSenColor="00000000"),
        block("Ressyasyubetsu", Syubetsumei="快速", DiagramSenColor="00FF8000"),
        block("Ressyasyubetsu", Syubetsumei="回送"),
        *(diagrams or [diagram("平日", *trains)]),
        f"KitenJikoku={origin}",
        Rosenmei="海岸線",
    )
    return f"FileType={kind}\r\n{railway}\r\n"


def read(text, **choice):
    data = text if isinstance(text, bytes) else text.encode("utf-8-sig")
    return oudia.read(Source.of("line.oud2", data), Choice(**choice))


def plan_of(stations, *trains, **details):
    plan = read(text_of(stations, *trains, **details))
    assert_runs_as_planned(plan)
    return plan


def assert_runs_as_planned(plan):
    forecast = Forecast(DayLog(Baseline(plan)), 0)
    day = day_file(forecast)
    assert not list_warnings(forecast)
    assert {run["train"] for run in day["runs"]} == {train.id for train in plan.trains}
    assert not [
        (run["train"], call)
        for run in day["runs"]
        for call in run["calls"]
        if call["arrival"] != call["planned_arrival"]
        or call["departure"] != call["planned_departure"]
    ]
    assert not list(conflicts(day))
    return day


def calls(plan, train):
    return next(each.calls for each in plan.trains if each.id == train)


def times(plan, train):
    return [f"{c.station} {clock(c.arrival)}/{clock(c.departure)}" for c in calls(plan, train)]


def workings(plan):
    """Each working formation's legs, as `train first-last then`."""
    return {
        formation.id: [f"{g.train} {g.first}-{g.last} {g.then}" for g in formation.legs]
        for formation in plan.formations
        if formation.legs
    }


def line_with(text, words):
    return next(number for number, line in enumerate(text.split("\n"), 1) if words in line)
