"""What happens on the sample's railway: a whole day, which is archived, and the next morning."""

import msgspec
from django.contrib.auth.models import Group, Permission
from django.test import Client

from controlroom.feeds import actions as feeds
from controlroom.keeping import archive
from controlroom.setup.actions import uploads
from controlroom.simulation.field import movements
from crew import store as crews
from crew.actions import cycle, people
from notices import consumers
from notices.actions import terminals
from notices.protocol import Answer, Crew
from notices.terminal import Terminal
from rescheduling.passengers.actions import import_demand
from rescheduling.punctuality import actions as punctuality
from rescheduling.railway import actions
from rescheduling.railway.roles import Role
from rescheduling.railway.service_time import parse_clock
from rescheduling.railway.sheets.book import write_folder
from rescheduling.railway.sheets.export import to_book
from rescheduling.railway.sheets.kinds import PLAN_SHEETS
from rescheduling.shunting.yard import yard_of
from rescheduling.traffic import actions as traffic
from rescheduling.traffic import jobs, store, tasks
from tests.drawn import coast
from tests.feeds import wire
from tests.keeping.facts import API, END, FIRST, SECOND, client, set_clock

PATTERNS = (
    "pattern D–E 不通\nwhen D to E is shut for 45 to 90 minutes\n  cancel local from C to E\n"
)


def play(folder):
    """Returns the passwords and tokens that it made."""
    timetable = folder / "coast.zip"
    timetable.write_bytes(write_folder(to_book(coast(laps=4)), PLAN_SHEETS))
    railway = actions.import_timetable("coast", timetable, date=FIRST).railway
    owner, password = actions.add_owner()
    actions.give_role(railway, owner, Role.ADMINISTRATOR)
    for role in Role:
        actions.add_user(railway, f"{role.value}-1", role)
    secrets = {"password": password, "revoked": actions.make_token(owner, "Lost")}
    actions.revoke_token(owner.tokens.get())
    secrets["token"] = actions.make_token(owner, "指令 console")

    desk = Desk(client(secrets["token"]), FIRST)
    secrets["cab"] = desk.post("terminals/", {"formation": "F4", "kind": "cab", "end": "A"})[
        "token"
    ]
    _set_up(desk, railway)
    _morning(desk, secrets["cab"])
    desk.run_until("23:00")
    first, desk = desk.day, Desk(desk.client, SECOND, then=_learn)
    _morning(desk, secrets["cab"])
    _feeds(desk, railway, owner)
    _odds_and_ends(desk, railway, owner, password, timetable)
    assert archive.put_away(first)
    return secrets


class Desk:
    def __init__(self, client, date, then=None):
        self.client, self.date, self.time = client, date, "07:30"
        if then:
            then(set_clock(date, self.time))
        self.tick()

    @property
    def day(self):
        return set_clock(self.date, self.time).days.get(date=self.date)

    def tick(self):
        tasks.keep_up(set_clock(self.date, self.time))

    def run_until(self, time):
        """The simulator's trains report as a feed would."""
        since, self.time = parse_clock(self.time), time
        moved = movements(store.log_of(self.day), since, parse_clock(time), seed=1)
        traffic.report(self.day, None, moved, typed=False)
        self.tick()

    def get(self, path, **query):
        return self.client.get(API + path, query).json()

    def post(self, path, body):
        answer = self.client.post(API + path, body, content_type="application/json")
        assert answer.status_code < 300, (path, body, answer.content.decode())
        return answer.json() if answer.content else None

    def give(self, kind, train=None, at=None, **fields):
        call = {"call": call_of(train, at)} if train else {}
        body = {"revision": self.day.revision, "decisions": [{"kind": kind, **call, **fields}]}
        return self.post("days/today/decisions/", body)["revision"]

    def call(self, train, station):
        working = store.forecast_of(self.day).working
        calls = range(len(working.calls.train))
        return next(
            c for c in calls if (working.number(c), working.station(c).id) == (train, station)
        )


def call_of(train, station):
    return {"train": train, "station": station}


def _learn(railway):
    railway.days.update(finished=True)
    punctuality.record_finished_days(railway)
    punctuality.learn_anew(railway)


def _set_up(desk, railway):
    desk.post("days/today/recovery-patterns/", {"text": PATTERNS})
    lists = "days/today/shunting/patterns/?station=A"
    desk.post(lists, desk.get(lists)["patterns"] | {"threshold": 45})

    import_demand(desk.day, "demand.csv", b"origin,destination,passengers,hour\nA,E,420,8\n")
    member = {"name": "運転士 1", "telephone": "000-0000", "account": "crew-1"}
    desk.post("crew-members/", member)
    duty = crews.roster_of(desk.day).duties[0].id
    desk.post("days/today/assignments/", {"duty": duty, "person": railway.crew_members.get().pk})

    people.enrol(railway.crew_members.get())


def _morning(desk, cab):
    _stock_and_crews(desk)
    desk.run_until("08:31")
    _incidents(desk)
    _orders(desk)
    desk.tick()
    _acknowledge(desk, cab)
    typed = {"train": "1", "station": "A", "event": "departure", "time": "08:00:20"}
    desk.post("days/today/reports/", {"typed": True, "reports": [typed]})
    desk.run_until(END)


def _stock_and_crews(desk):
    give, duties = desk.give, crews.roster_of(desk.day).duties
    give("out_of_use", formation="S1", reason="ドア故障")
    give("return_to_use", formation="S1")
    give("reserve", formation="S1", task="Cleaning", station="A", since="12:00", until="13:00")
    give("inspected", formation="S1", inspection="short")
    give("switch_warning", on=False, formation="S2")
    give("assign_workings", days=[])
    give(
        "answer_request",
        request=give("request_repair", warnings=["stock-reserved-S1"]),
        accepted=False,
    )
    give("set_labour_rules", rules={"meal": 3000})
    give("crew_late", duty=duties[1].id, until="08:20")
    give("crew_absent", duty=duties[2].id)
    legs = msgspec.to_builtins(duties[0].legs[:-1])
    give("change_duties", duties=[{"duty": duties[0].id, "legs": legs}])


def _incidents(desk):
    give = desk.give
    blockage = give("blockage", a="D", b="E", until="08:45")
    give("revise_end", incident=blockage, until="08:42")
    give("announcement", en="Take the bus", ja="バスをご利用ください", incident=blockage)
    give("late_train", "9", "A", until="08:42")
    give("failed_train", "11", "B", until="08:57")
    give("speed_restriction", a="A", b="B", kmh=40, until="09:00")
    give("withdrawal", entry=give("closed_platform", station="A", track="3", until="09:00"))
    give("override", "13", "A", event="departure", time="09:01")


def _orders(desk):
    give = desk.give
    give("hold", "7", "B")
    give("release", "7", "B")
    give("depart_no_earlier", "7", "C", time="08:43")
    give("change_track", "7", "C", track="3")
    give("hold_connection", "4", "C", feeder=call_of("7", "C"))
    give("skip_stop", "9", "B")
    give("withdrawal", entry=give("add_stop", "9", "B"))
    if desk.date == FIRST:  # they leave the formations where the next day's would not fit
        _changes_of_plan(desk)


def _changes_of_plan(desk):
    give = desk.give
    give("couple", "9", "C", formation="S2")
    give("uncouple", "10", "C", formation="S2")
    give("retime", "15", "A", time="09:11")
    give("change_sequence", "19", "C", other=call_of("17", "C"))
    give("single_line", a="C", b="D", line="down", until="09:02")
    give("go_first", "13", "C", event="arrival", other=call_of("11", "C"), other_event="arrival")
    give("extra_train", number="X1", origin="C", destination="E", departure="11:50")
    give("turn_back", "27", "C")
    give("swap", "31", "A", other=call_of("33", "A"))
    give("change_working", "26", "A", onward=call_of("37", "A"))
    give("cancel", "40", "C")
    give("stable", "38", "C")
    give("bring_out", "39", "A", formation="S1")
    give(
        "exchange",
        formation="F1",
        other="F2",
        after=call_of("12", "A"),
        other_after=call_of("14", "A"),
    )
    leaves = 2 * desk.call("21", "A") + 1
    give("resequence", events=[leaves], times=[parse_clock("09:40")])
    give("keep_sequence", tracks=[desk.call("21", "C")])
    give("station_plan", station="A", later=[[desk.call("23", "A"), parse_clock("09:51")]])
    yard = yard_of(store.baseline_of(desk.day), 0)
    give("shunt_mark", station="A", key=list(min(yard.planned)), outward=False, state="done")
    give("formation_seen", "21", "A", formation="F5")


def _acknowledge(desk, token):
    """A driver answers one notice, and a dispatcher passes another on by radio."""
    cab, known = Terminal(token, Crew("D1", "運転士 1")), terminals.link("coast", token, "cab")
    cab.clock = known.railway.now()
    consumers.take(known, "cab", cab.status(station="A"))
    desk.tick()
    instructions = desk.day.notices.filter(kind="instruction", ended="").order_by("number")
    own = next(each for each in instructions if "F4" in each.formations)
    crew = Crew(own.duty or "D1", "運転士 1")
    consumers.take(known, "cab", Answer(str(desk.date), own.pk, own.round, crew, cab.clock))
    other = next(each for each in instructions if each.formations and "F4" not in each.formations)
    relay = {"by": "radio", "round": other.round, "note": "無線で通告"}
    desk.post(f"days/today/notices/{other.number}/relays/", relay)


def _feeds(desk, railway, owner):
    feeds.set_feed(railway, "alerts", key="the feed's key", key_header="X-Key")
    feeds.open_publication(railway, to_anyone=True)
    estimate = wire.trip("25", wire.stop("A", departure="10:03"))
    feeds.receive(desk.day.railway, "trip-updates", wire.message(wire.unix(END), estimate), owner)


def _odds_and_ends(desk, railway, owner, password, timetable):
    jobs.run(desk.post("days/today/shunting/?station=A", {})["id"])
    desk.tick()
    warnings = desk.get("days/today/bulletins/crew/")["warnings"]
    cycle.mark_seen(desk.day, [each["id"] for each in warnings], owner)
    uploads.receive(owner, railway, timetable.name, timetable.read_bytes())
    for name, given in (("admin", password), ("viewer-1", "wrong")):
        Client(SERVER_NAME="localhost").post(
            "/account/sign-in/", {"username": name, "password": given}
        )
    # No page of the product makes these, but Django's own commands can.
    group, permission = Group.objects.create(name="Auditors"), Permission.objects.first()
    group.permissions.add(permission)
    owner.groups.add(group)
    owner.user_permissions.add(permission)
    railway.timetables.latest().idle_days.create(date="2026-06-07", reason="No trains run")
