import datetime

import pytest
from msgspec.structs import replace

from tests.drawn import coast, railway
from tests.feeds.wire import FedDesk, listed, stop, trip, unix, vehicle

LINE = "A 08:00, B 08:10, C 08:20, D 08:30, E 08:40"
PLATFORMS = [
    "stop_id,stop_name,parent_station,platform_code,location_type",
    *("A,A,,,", "C,C,,,", "P,Park,,,1", "S,Park,P,1,", "S_4,Park,P,4,", "S_9,Park,P,9,"),
]


@pytest.fixture
def desk():
    return FedDesk(railway({"1": LINE}), "08:05")


def test_with_arrivals_only_the_dwell_absorbs_the_delay():
    desk = FedDesk(railway({"1": "B 12:00, C 12:05/12:10, D 12:13"}), "12:17")
    assert desk.hear(trip("1", stop("C", "12:13"), stop("D", "12:16"))).problems == []
    assert (desk.leaves("1", "C"), desk.arrives("1", "D")) == ("12:13", "12:16")


def test_with_predicted_arrivals_only_the_dwell_absorbs_the_delay_too():
    desk = FedDesk(railway({"1": "B 12:00, C 12:05/12:10, D 12:13"}), "12:04")
    desk.hear(trip("1", stop("C", "12:13"), stop("D", "12:16")))
    assert (desk.leaves("1", "C"), desk.arrives("1", "D")) == ("12:13:20", "12:16:20")


def test_a_stop_with_no_running_time_around_it_can_be_skipped():
    desk = FedDesk(railway({"1": "A 10:00/10:01, B 10:01, C 10:01/10:02"}), "09:55")
    assert desk.hear(trip("1", stop("B", state="SKIPPED"))).problems == []
    assert (desk.stops("1", "B"), desk.arrives("1", "C")) == (False, "10:01")


@pytest.mark.parametrize(("now", "arrives"), [("10:10", "10:09"), ("10:05", "10:20")])
def test_an_early_time_after_no_data_never_runs_backwards(now, arrives):
    desk = FedDesk(railway({"1": "A 10:00, B 10:10, C 10:20"}), now)
    silent = [stop(name, state="NO_DATA") for name in "AB"]
    assert desk.hear(trip("1", *silent, stop("C", "10:09"))).problems == []
    times = [desk.leaves("1", "A"), desk.arrives("1", "B"), desk.leaves("1", "B"), arrives]
    assert (times, desk.arrives("1", "C")) == (sorted(times), arrives)


def test_another_platform_gives_the_track_and_the_delay_until_it_is_taken_back(tmp_path):
    trains = {"1": "A 08:00, S 08:10, C 08:20", "3": "A 09:00, S_4 09:10, C 09:20"}
    desk = FedDesk.of_gtfs(tmp_path, "08:05", trains, stops=PLATFORMS)
    desk.hear(trip("1", stop("S_4", 120)))
    assert (desk.track("1", "P"), desk.arrives("1", "P")) == ("4", "08:12")
    desk.hear(trip("1", stop("S", 120)))
    assert (desk.track("1", "P"), desk.arrives("1", "P")) == ("1", "08:12")
    desk.hear(trip("1", stop(2, state="NO_DATA", stop_time_properties={"assigned_stop_id": "S_4"})))
    assert (desk.track("1", "P"), desk.arrives("1", "P")) == ("4", "08:10")
    unlaid = desk.hear(trip("1", stop("S_9", 180)))
    assert ("no track 9" in listed(unlaid)[0][2], desk.arrives("1", "P")) == (True, "08:13")


def test_the_good_parts_apply_and_the_rest_is_listed():
    desk = FedDesk(railway({"1": LINE, "2": "E 08:06, D 08:16, C 08:26"}), "08:05")
    receipt = desk.hear(
        trip("1", stop("Z", 900), stop("C", 60)),
        trip("2", stop("D", 120)),
        trip("9", stop("B", 60)),
    )
    assert (desk.arrives("1", "C"), desk.arrives("2", "D")) == ("08:21", "08:18")
    assert (receipt.matched, receipt.unmatched) == (2, 1)
    assert listed(receipt) == [
        ("trip", "9", "It is not in the timetable of 2026-06-02."),
        ("stop", "1", "Stop Z is not in the timetable."),
    ]


@pytest.mark.parametrize("derived", [(), ("workings",)])
def test_a_report_on_the_next_train_closes_the_gap(derived):
    trains = {"1": "A 08:00, B 08:10, C 08:20", "2": "C 08:30, B 08:40, A 08:50"}
    desk = FedDesk(railway(trains, {"F": "1 2"}, derived=derived), "08:02")
    desk.hear(trip("1", stop("A", None, "08:01"), stop("B", 1500)))
    assert desk.leaves("2", "C") == "08:48"
    desk.wait_until("08:32")
    desk.hear(trip("2", stop("C", None, "08:31")))
    assert desk.arrives("1", "C") <= "08:28"
    assert (desk.arrives("2", "A"), desk.warnings()) == ("08:51", [])


def test_only_a_sure_time_that_has_passed_by_the_feeds_own_clock_is_a_report():
    def reported(departure, stamp="08:04", **more):
        desk = FedDesk(railway({"1": LINE}), "08:05")
        desk.hear(trip("1", stop("A", None, departure), more=more), stamp=stamp and unix(stamp))
        assert desk.leaves("1", "A") == "08:03"
        return desk.reported("1", "A", "departure")

    assert reported("08:03")
    assert reported(180)
    assert not reported("08:03", stamp="08:02")
    assert not reported("08:03", stamp=0)
    assert not reported("08:03", timestamp=unix("08:02"))
    assert not reported({"time": unix("08:03"), "uncertainty": 30})


def test_a_delay_carries_on_past_a_skipped_stop_and_ends_at_no_data():
    slack = "A 08:00, B 08:10/08:15, C 08:20/08:25, D 08:30/08:35, E 08:40/08:45, F 08:50"
    desk = FedDesk(railway({"1": slack}), "08:05")
    desk.hear(trip("1", stop("B", 120), stop("C", state="SKIPPED"), stop("E", state="NO_DATA")))
    assert [desk.leaves("1", name) for name in "BDE"] == ["08:17", "08:37", "08:45"]
    desk.hear(trip("1", stop("D", 60, 0), more={"delay": 60}))
    assert [desk.leaves("1", name) for name in "BCD"] == ["08:16", "08:26", "08:35"]
    assert desk.stops("1", "C")


def test_a_time_outranks_a_delay_and_an_absurd_one_is_listed(desk):
    receipt = desk.hear(
        trip("1", stop("B", {"time": unix("08:12"), "delay": 9}), stop("D", 90_000))
    )
    assert (desk.arrives("1", "B"), desk.arrives("1", "D")) == ("08:12", "08:32")
    assert "12 hours late" in listed(receipt)[0][2]


def test_a_repeat_changes_nothing_and_what_is_dropped_is_taken_back():
    desk = FedDesk(coast(), "08:02")
    planned = desk.day.times.copy()
    extra = [stop("C", None, "08:33"), stop("E", "08:42")]
    said = [
        trip("3", stop("B", 200), stop("C", state="SKIPPED")),
        trip("9", state="CANCELED"),
        trip("X", *extra, state="NEW"),
    ]
    assert desk.hear(*said).changes == 3
    assert (desk.leaves("9", "A"), desk.arrives("X", "E")) == (None, "08:42")
    revision = desk.log.revision
    assert (desk.hear(*said).problems, desk.log.revision) == ([], revision)
    assert desk.hear().changes == 3
    assert (desk.day.times[: len(planned)] == planned).all()
    assert desk.arrives("X", "E") is None


def test_what_is_dropped_because_it_is_over_stays():
    desk = FedDesk(railway({"1": LINE, "3": "A 08:20, B 08:30"}), "08:05")
    desk.hear(trip("1", stop("B", 120), stop("C", state="SKIPPED")), trip("3", state="DELETED"))
    desk.wait_until("08:35")
    desk.hear(trip("1", stop("E", 120)))
    assert (desk.arrives("1", "B"), desk.reported("1", "B", "arrival")) == ("08:12", False)
    assert (desk.stops("1", "C"), desk.leaves("3", "A")) == (False, None)


def test_a_train_is_not_held_for_a_report_that_a_sampling_feed_never_sends():
    desk = FedDesk(railway({"1": LINE, "3": "A 08:12, B 08:22, C 08:32"}), "08:11")
    desk.hear(trip("1", stop("B", "08:10", "08:10")))
    desk.wait_until("08:27")
    desk.hear(trip("1", stop("D", 0)), trip("3", stop("A", None, "08:12"), stop("C", 0)))
    assert (desk.arrives("3", "B"), desk.warnings()) == ("08:22", [])


def test_a_late_estimate_is_not_taken_for_a_train_that_stands_between_stations(desk):
    desk.hear(trip("1", stop("B", 900)))
    assert (desk.arrives("1", "B"), desk.warnings()) == ("08:25", [])


def test_a_dispatchers_withdrawal_is_not_undone_by_a_repeat():
    desk = FedDesk(coast(), "08:02")
    desk.hear(trip("9", state="CANCELED"))
    desk.withdraw(desk.log.logged)
    desk.hear(trip("9", state="CANCELED"))
    assert desk.leaves("9", "A") == "08:40"


def test_late_news_cancels_a_train_from_where_it_was_last_reported(desk):
    desk.hear(trip("1", state="CANCELED"))
    assert desk.leaves("1", "A") is None
    desk.hear(trip("1", stop("A", None, "08:04")))
    assert desk.arrives("1", "B") == "08:14"
    desk.hear(trip("1", state="CANCELED"))
    assert (desk.arrives("1", "B"), desk.leaves("1", "B")) == ("08:14", None)


def test_stops_skipped_at_the_ends_cut_the_train_short_until_they_are_served_again():
    desk = FedDesk(railway({"1": LINE}, derived=("workings",)), "07:55")
    desk.hear(trip("1", *(stop(name, state="SKIPPED") for name in "ADE")))
    assert [desk.leaves("1", name) for name in "ABC"] == [None, "08:10", None]
    desk.wait_until("08:12")
    desk.hear(trip("1", stop("C", 0)))
    assert [desk.leaves("1", name) for name in "ABC"] == [None, "08:10", "08:20"]


@pytest.mark.parametrize(("derived", "leaves"), [((), None), (("workings",), "08:25")])
def test_a_cancellation_costs_the_return_its_formation_unless_the_working_is_a_guess(
    derived, leaves
):
    desk = FedDesk(coast(derived=derived), "07:55")
    desk.hear(trip("1", state="CANCELED"))
    assert (desk.leaves("2", "E"), bool(desk.warnings("no_formation"))) == (leaves, not leaves)


def test_an_added_trip_joins_where_it_is_and_then_takes_updates():
    desk = FedDesk(coast(derived=("workings",)), "08:03")
    stops = [stop("E", None, "08:01"), stop("D", "08:05", "08:06"), stop("B", "08:16")]
    assert desk.hear(trip("X", *stops, state="ADDED")).problems == []
    assert (desk.leaves("X", "D"), desk.stops("X", "C")) == ("08:06", False)
    desk.wait_until("08:08")
    desk.hear(trip("X", stop("D", None, "08:07"), stop("B", "08:19"), state="ADDED"))
    assert (desk.reported("X", "D", "departure"), desk.arrives("X", "B")) == (True, "08:19")


def test_a_duplicated_trip_runs_like_its_original_which_is_left_alone():
    desk = FedDesk(railway({"1": LINE}, spares="A"), "07:55")
    copy = {"trip_id": "1b", "start_date": "20260602", "start_time": "09:00:00"}
    desk.hear(trip("1", stop(3, 60), state="DUPLICATED", more={"trip_properties": copy}))
    assert [desk.arrives(*call) for call in (("1b", "B"), ("1b", "C"), ("1", "C"))] == [
        *("09:10", "09:21", "08:20")
    ]


def test_a_replacement_skips_the_stops_that_it_does_not_list():
    desk = FedDesk(railway({"1": LINE}), "07:55")
    stops = stop("A", None, "08:00"), stop("C", "08:22", stop_sequence=2)
    desk.hear(trip("1", *stops, state="REPLACEMENT"))
    assert (desk.stops("1", "B"), desk.arrives("1", "C"), desk.leaves("1", "C")) == (
        *(False, "08:22", None),
    )


def test_sequences_are_the_sources_own_and_tell_two_visits_apart(tmp_path):
    rows = [f"1,08:{n}0:00,08:{n}0:00,{name},{10 * n + 5}" for n, name in enumerate("ABCBD")]
    head = "trip_id,arrival_time,departure_time,stop_id,stop_sequence"
    trains = {"1": "A 08:00, B 08:10, C 08:20, D 08:40"}
    desk = FedDesk.of_gtfs(tmp_path, "08:01", trains, stop_times=[head, *rows])
    for second_visit in ([stop(35, 300)], [stop("C", 0), stop("B", 300)]):
        desk.hear(trip("1", *second_visit))
        assert (desk.arrives("1", "B"), desk.arrives("1", "B#2")) == ("08:10", "08:35")
    assert "stop_sequence 2" in listed(desk.hear(trip("1", stop(2, 60))))[0][2]


@pytest.mark.parametrize(
    ("exact", "start", "matched"), [(1, "08:20", 1), (1, "08:22", 0), (0, "08:22", 1)]
)
def test_a_frequency_based_trip_is_known_by_its_start(tmp_path, exact, start, matched):
    table = ["trip_id,start_time,end_time,headway_secs,exact_times", f"T,08:00,09:00,1200,{exact}"]
    desk = FedDesk.of_gtfs(tmp_path, "08:10", {"T": "A 00:00, B 00:10"}, frequencies=table)
    receipt = desk.hear(trip("T", stop("B", "08:33"), start_time=f"{start}:00"), trip("T"))
    assert (receipt.matched, "needs a start_time" in listed(receipt)[-1][2]) == (matched, True)
    assert desk.arrives("T@08:20:00", "B") == ("08:33" if matched else "08:30")


def test_a_trip_is_known_by_its_route_and_start_and_only_on_its_own_date(desk):
    other_day = trip("1", stop("B", 600), start_date="20260603")
    nameless = trip(None, stop("B", 60), route_id="local", start_time="08:00:00")
    assert "20260603" in listed(desk.hear(other_day, nameless))[0][2]
    assert desk.arrives("1", "B") == "08:11"


@pytest.mark.parametrize(("day", "utc"), [("2024-03-31", "08:05"), ("2024-10-27", "09:05")])
def test_times_count_from_noon_less_12_hours_when_clocks_change(day, utc):
    date = datetime.date.fromisoformat(day)
    plan = replace(railway({"1": "A 09:50, B 10:00"}), timezone="Europe/Zurich", date=date)
    desk, instant = FedDesk(plan, "09:55"), datetime.datetime.fromisoformat(f"{day}T{utc}Z")
    desk.hear(trip("1", stop("B", {"time": int(instant.timestamp())})))
    assert desk.arrives("1", "B") == "10:05"


def test_an_estimate_moves_what_was_only_assumed_when_an_order_was_given():
    desk = FedDesk(railway({"1": LINE, "3": "A 09:00, B 09:10"}), "08:22")
    desk.order("cancel", "3", "A")
    desk.hear(trip("1", stop("B", "08:24")))
    assert (desk.arrives("1", "B"), desk.arrives("1", "C")) == ("08:24", "08:34")


def test_a_vehicles_stated_status_is_a_report_and_its_coordinates_are_not(desk):
    place = {"position": {"latitude": 35, "longitude": 139}}
    assert (desk.hear(vehicle("1", **place), vehicle("9", **place)).matched, desk.entries) == (
        1,
        [],
    )
    desk.wait_until("08:12")
    desk.hear(vehicle("1", "IN_TRANSIT_TO", current_stop_sequence=2))
    assert (desk.arrives("1", "B"), desk.reported("1", "A", "departure")) == ("08:12:30", False)
    desk.wait_until("08:13")
    desk.hear(vehicle("1", "STOPPED_AT", stop_id="B", timestamp=unix("08:12:20")))
    assert (desk.arrives("1", "B"), desk.reported("1", "B", "arrival")) == ("08:12:20", True)
    desk.wait_until("08:14")
    desk.hear(vehicle("1", "IN_TRANSIT_TO", current_stop_sequence=3))
    assert (desk.leaves("1", "B"), desk.reported("1", "B", "departure")) == ("08:14", True)


def test_positions_do_not_take_back_the_estimates_of_trip_updates(desk):
    desk.hear(trip("1", stop("B", 300)))
    desk.hear(vehicle("1", current_stop_sequence=2))
    desk.hear(vehicle("9"))
    assert desk.arrives("1", "B") == "08:15"
