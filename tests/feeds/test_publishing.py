import notices.announcements  # noqa: F401  (it registers its kind of decision)
from controlroom.feeds import publishing
from controlroom.feeds.alerts import read_alerts
from controlroom.feeds.message import pb, read_message
from rescheduling.railway.text import Text
from tests.drawn import coast
from tests.feeds.test_trip_updates import PLATFORMS
from tests.feeds.wire import FedDesk, unix


def published(desk, write=publishing.trip_updates):
    return publishing.packed(write(desk.day, desk.naming), desk.instant)


def updates(desk):
    return {
        each.trip_update.trip.trip_id: each.trip_update
        for each in read_message(published(desk)).entity
    }


def test_another_control_room_that_reads_our_forecast_makes_the_same_one():
    ours, theirs = FedDesk(coast(), "08:07"), FedDesk(coast(), "08:07")
    ours.report("1", "A", "departure", "08:02")
    ours.order("late_train", "3", "B", until="08:19")
    ours.order("skip_stop", "5", "D")
    ours.order("cancel", "9", "A")
    ours.order("cancel", "10", "E")
    ours.order("cancel", "28", "C")
    ours.order("extra_train", number="X", origin="C", destination="E", departure="08:47")
    receipt = theirs.take(published(ours))
    assert (receipt.problems, receipt.reports) == ([], 1)
    for ours_, theirs_ in (
        (ours.day.moving, theirs.day.moving),
        (ours.day.times, theirs.day.times),
    ):
        assert ours_[ours.day.moving].tolist() == theirs_[theirs.day.moving].tolist()
    assert (ours.day.working.calls.stops == theirs.day.working.calls.stops).all()
    assert (theirs.leaves("9", "A"), theirs.leaves("X", "C")) == (None, "08:47")


def test_it_uses_the_sources_own_trips_stops_and_sequences(tmp_path):
    head = "trip_id,arrival_time,departure_time,stop_id,stop_sequence"
    rows = ["1,08:00,08:00,A,5", "1,08:10,08:10,S,10", "1,08:20,08:20,C,20"]
    rows += ["T,00:00,00:00,A,0", "T,00:10,00:10,S_4,1", "T,00:20,00:20,C,2"]
    tables = {
        "stops": PLATFORMS,
        "stop_times": [head, *rows],
        "frequencies": ["trip_id,start_time,end_time,headway_secs", "T,09:00,09:01,600"],
    }
    trains = {"1": "A 08:00", "T": "A 00:00"}
    ours, theirs = (FedDesk.of_gtfs(tmp_path, "08:01", trains, **tables) for _ in range(2))
    ours.order("change_track", "1", "P", track="4")
    one, repeating = updates(ours)["1"], updates(ours)["T"]
    assert [
        (each.stop_sequence, each.stop_id, each.stop_time_properties.assigned_stop_id)
        for each in one.stop_time_update
    ] == [(5, "A", ""), (10, "", "S_4"), (20, "C", "")]
    assert (one.trip.start_date, one.trip.route_id) == ("20260602", "R")
    assert one.stop_time_update[2].arrival.time == unix("08:20")
    assert repeating.trip.start_time == "09:00:00"
    assert repeating.trip.schedule_relationship == pb.TripDescriptor.UNSCHEDULED
    assert theirs.take(published(ours)).problems == []
    assert theirs.track("1", "P") == "4"


def test_a_train_with_no_formation_is_not_called_cancelled_and_an_empty_one_is_not_shown():
    desk = FedDesk(coast(), "07:55")
    desk.order("cancel", "1", "A")
    desk.order(
        "extra_train", number="E", origin="C", destination="A", departure="08:07", empty=True
    )
    found = updates(desk)
    assert found["1"].trip.schedule_relationship == pb.TripDescriptor.CANCELED
    states = {each.schedule_relationship for each in found["2"].stop_time_update}
    assert (states, "extra-1" in found) == ({pb.TripUpdate.StopTimeUpdate.NO_DATA}, False)


def test_incidents_and_passenger_information_come_back_as_alerts():
    desk = FedDesk(coast(), "08:07")

    def alerts():
        message = read_message(published(desk, publishing.alerts))
        return read_alerts(message, desk.log.baseline.plan, desk.naming)[0]

    blockage = desk.order("blockage", a="B", b="C", until="08:40")
    (alert,) = alerts()
    assert alert.header.en == "No trains are running between B and C"
    assert (alert.concerns.en, alert.periods) == ("Local, B, C", [(unix("08:07"), unix("08:40"))])
    desk.order("announcement", en="Take the bus", ja="バスをご利用ください", incident=blockage)
    desk.order("announcement", ja="傘の忘れ物にご注意", until="08:20")
    assert [each.header for each in alerts()] == [
        Text("Take the bus", "バスをご利用ください"),
        Text.same("傘の忘れ物にご注意"),
    ]
    desk.wait_until("08:21")
    desk.withdraw(blockage)
    assert alerts() == []
