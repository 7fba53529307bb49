import random

import pytest
from msgspec.structs import replace

from rescheduling.traffic.day_file import day_file
from tests.drawn import coast, railway
from tests.traffic.desk import Desk, at


@pytest.fixture
def desk():
    return Desk(coast(), "08:04")


def report(train, station, event, time):
    return at(train, station) | {"event": event, "time": time}


def test_a_report_moves_the_rest_of_the_run(desk):
    desk.report("1", "A", "departure", "08:03")
    assert (desk.arrives("1", "B"), desk.leaves("1", "B")) == ("08:07", "08:07:20")


def test_reports_give_one_result_in_any_order_and_any_number():
    reports = [
        report("1", "A", "departure", "08:01"),
        report("1", "B", "arrival", "08:06"),
        report("1", "B", "departure", "08:07"),
        report("1", "C", "arrival", "08:11:30"),
        report("3", "A", "departure", "08:11"),
    ]
    days = []
    for seed in range(6):
        desk = Desk(coast(), "08:12")
        for each in random.Random(seed).sample(reports * 2, 10):
            assert desk.send(each).refused == []
        days.append(day_file(desk.day))
    assert all(day == days[0] for day in days)


def test_only_a_person_corrects_a_report_and_can_take_it_back(desk):
    desk.report("1", "A", "departure", "08:03")
    assert desk.report("1", "A", "departure", "08:01").repeated == 1
    assert desk.report("1", "A", "departure", "08:00", estimate=True).repeated == 1
    assert desk.leaves("1", "A") == "08:03"
    desk.report("1", "A", "departure", "08:02", typed=True)
    assert desk.leaves("1", "A") == "08:02"
    desk.report("1", "A", "departure", None, typed=True)
    assert desk.leaves("1", "A") == "08:00"


def test_the_good_reports_of_a_batch_apply_and_the_rest_are_listed(desk):
    intake = desk.send(
        report("1", "A", "departure", "08:01"),
        report("1", "Z", "arrival", "08:02"),
        report("99", "A", "departure", "08:02"),
        report("1", "B", "arrival", "09:00"),
        report("1", "B", "arrival", "08:00"),
        {"train": "1"},
    )
    reasons = [(each.index, each.reason.en) for each in intake.refused]
    expected = ["no station Z", "no train 99", "it is only 08:04", "run backwards", "`event`"]
    assert [index for index, _ in reasons] == [1, 2, 3, 4, 5]
    assert all(words in reason for words, (_, reason) in zip(expected, reasons, strict=True))
    assert desk.leaves("1", "A") == "08:01"


def test_with_arrivals_only_the_dwell_absorbs_the_delay():
    desk = Desk(railway({"1": "B 12:00, C 12:05/12:10, D 12:13"}), "12:17")
    desk.send(report("1", "C", "arrival", "12:13"), report("1", "D", "arrival", "12:16"))
    assert (desk.leaves("1", "C"), desk.arrives("1", "D")) == ("12:13", "12:16")


def test_an_early_report_after_two_missing_ones_never_runs_backwards():
    desk = Desk(railway({"1": "A 10:00, B 10:10, C 10:20"}), "10:10")
    desk.report("1", "C", "arrival", "10:09")
    times = [desk.leaves("1", "A"), desk.arrives("1", "B"), desk.leaves("1", "B"), "10:09"]
    assert times == sorted(times)


def test_a_stop_with_no_running_time_around_it_can_be_skipped():
    desk = Desk(railway({"1": "A 10:00/10:01, B 10:01, C 10:01/10:02"}), "09:55")
    desk.order("skip_stop", "1", "B")
    assert desk.arrives("1", "C") == "10:01"


def test_a_platform_named_as_the_station_gives_both_the_track_and_the_delay():
    plan = coast()
    stations = [replace(s, platforms={"C_3": "3"}) if s.id == "C" else s for s in plan.stations]
    desk = Desk(replace(plan, stations=tuple(stations)), "08:12")
    desk.report("1", "C_3", "arrival", "08:11")
    assert (desk.track("1", "C"), desk.arrives("1", "C")) == ("3", "08:11")


def test_the_newest_word_on_a_track_holds():
    desk = Desk(coast(), "08:12")
    desk.report("1", "C", "departure", "08:11")
    desk.report("1", "C", "arrival", "08:10", track="3")
    assert desk.track("1", "C") == "3"


def test_a_silent_train_is_late_and_stale_until_its_formation_is_heard_again():
    desk = Desk(coast(laps=1))
    desk.simulate(8 * 3600 + 22 * 60)
    desk.wait_until("08:29")
    assert desk.arrives("3", "D") == "08:29"
    assert any("3 was due at D" in words for words in desk.warnings("stale"))
    desk.wait_until("08:36")
    desk.report("4", "E", "departure", "08:35:30")
    assert desk.arrives("3", "E") <= "08:32:30"
    assert not any(words.startswith("3 ") for words in desk.warnings("stale"))


def test_a_railway_with_no_feed_runs_as_forecast():
    desk = Desk(coast(), "09:00")
    assert desk.day.feed == "none"
    assert desk.day.happened[2 * desk.call("7", "E")]


def test_an_instant_is_read_in_its_own_time_zone(desk):
    desk.report("1", "A", "departure", "2026-06-01T23:02:00Z")
    assert desk.leaves("1", "A") == "08:02"
    assert (
        "time zone"
        in desk.report("3", "A", "departure", "2026-06-02T08:02:00").refused[0].reason.en
    )
