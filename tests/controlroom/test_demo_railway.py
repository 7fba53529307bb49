"""The built-in railway, judged from its plan alone."""

import datetime
from collections import Counter, defaultdict
from itertools import accumulate, pairwise, product

import pytest

from controlroom.demo.railway import build_plan
from rescheduling.railway.plan import Rules
from rescheduling.railway.service_time import DAY, HOUR

DATE = datetime.date(2026, 6, 2)
HUB = "oiwake"
RULES = Rules()


@pytest.fixture(scope="module")
def plan():
    return build_plan(DATE)


@pytest.fixture(scope="module")
def stations(plan):
    return {station.id: station for station in plan.stations}


@pytest.fixture(scope="module")
def calls(plan):
    return {train.id: train.calls for train in plan.trains}


def hops(plan):
    return [(train, *hop) for train in plan.trains for hop in pairwise(train.calls)]


def links(plan, then):
    """Each leg that ends in this way, with the formation's next leg."""
    pairs = (pair for formation in plan.formations for pair in pairwise(formation.legs))
    return [(before, after) for before, after in pairs if before.then == then]


def shunts(plan, calls, station):
    """Moves between a platform and a siding; coupled formations make one."""
    moves = set()
    for formation in plan.formations:
        for before, leg in pairwise((None, *formation.legs)):
            if before is None or before.then == "stable":
                moves.add((leg.train, leg.first, "out"))
            if leg.then == "stable":
                moves.add((leg.train, leg.last, "in"))
    return [move for move in moves if calls[move[0]][move[1]].station == station]


def most_stabled(plan, calls):
    """The most in each station's sidings, counting a formation there while at the platform too."""
    changes = defaultdict(list)
    for formation in plan.formations:
        changes[formation.station].append((-DAY, 1))
        for before, leg in pairwise((None, *formation.legs)):
            start, end = calls[leg.train][leg.first], calls[leg.train][leg.last]
            if before is None or before.then == "stable":
                changes[start.station].append((start.departure + 1, -1))
            if leg.then == "stable":
                changes[end.station].append((end.arrival, 1))
    return {at: max(accumulate(n for _, n in sorted(each))) for at, each in changes.items()}


def test_the_same_date_gives_the_same_plan(plan):
    assert build_plan(DATE) == plan
    assert plan.date == DATE


def test_the_railway_is_big_enough_to_show_everything(plan):
    assert len(plan.stations) == 30
    assert len(plan.trains) >= 600
    assert 57 <= len(plan.formations) <= 63
    assert sum(not formation.legs for formation in plan.formations) == 3
    assert sum(station.depot for station in plan.stations) == 2
    assert any(train.empty for train in plan.trains)


def test_the_hub_has_eleven_tracks_350_trains_and_280_shunts(plan, stations, calls):
    assert Counter(track.siding for track in stations[HUB].tracks) == {False: 5, True: 6}
    calling = [train for train in plan.trains if any(c.station == HUB for c in train.calls)]
    assert len(calling) == pytest.approx(350, rel=0.05)
    assert len(shunts(plan, calls, HUB)) == pytest.approx(280, rel=0.05)


def test_trains_run_from_five_until_after_midnight_with_two_peaks(plan):
    by_hour = Counter(a.departure // HOUR for _, a, _ in hops(plan) if a.station == "otemon")
    assert set(by_hour) >= set(range(5, 25))
    assert min(by_hour[8], by_hour[18]) >= 1.4 * by_hour[12]


def test_numbers_are_unique_and_odd_going_down(plan):
    order = [station.id for station in plan.stations]
    assert len({train.id for train in plan.trains}) == len(plan.trains)
    for train in plan.trains:
        down = order.index(train.calls[0].station) < order.index(train.calls[-1].station)
        assert int(train.number[:-1]) % 2 == down


def test_stops_keep_the_least_dwell_and_passes_take_no_time(plan):
    for call in (call for train in plan.trains for call in train.calls):
        dwell = call.departure - call.arrival
        assert dwell > RULES.dwell if call.stops else dwell == 0
        assert call.arrival % 5 == call.departure % 5 == 0


def test_every_hop_takes_its_own_line_to_a_platform_that_it_can_reach(plan, stations):
    lines = {frozenset((s.a, s.b)): {line.id: line for line in s.lines} for s in plan.sections}
    for _, here, there in hops(plan):
        line = lines[frozenset((here.station, there.station))][here.line]
        assert line.origin in (here.station, None)
        left, reached = (
            next(track for track in stations[call.station].tracks if track.id == call.track)
            for call in (here, there)
        )
        assert not left.siding
        assert not reached.siding
        assert not reached.approaches or here.station in reached.approaches


def test_trains_on_one_line_keep_the_headway_and_meet_only_at_stations(plan):
    passages = defaultdict(list)
    for _, here, there in hops(plan):
        passages[frozenset((here.station, there.station)), here.line].append((here, there))
    for line in passages.values():
        line.sort(key=lambda hop: hop[0].departure)
        for (entered, left), (enters, leaves) in pairwise(line):
            if entered.station == enters.station:
                assert enters.departure - entered.departure >= RULES.headway
                assert leaves.arrival - left.arrival >= RULES.headway
            else:
                assert enters.departure - left.arrival >= RULES.meet


def test_a_platform_is_clear_for_a_while_before_it_is_used_again(plan, calls):
    stand_of = {(b.train, b.first): (a.train, a.last) for a, b in links(plan, "stay")}
    stands = defaultdict(list)
    for train in plan.trains:
        for index, call in enumerate(train.calls):
            stands[stand_of.get((train.id, index), (train.id, index))].append(call)
    held = defaultdict(list)
    for stand in stands.values():
        [platform] = {(call.station, call.track) for call in stand}
        held[platform].append((min(c.arrival for c in stand), max(c.departure for c in stand)))
    for platform, times in held.items():
        for (_, cleared), (taken, _) in pairwise(sorted(times)):
            assert taken - cleared >= RULES.track_reuse, (platform, taken)


def test_moves_that_cross_are_kept_apart(plan):
    made = defaultdict(list)
    for _, here, there in hops(plan):
        made[here.station, there.station, False].append((here.track, here.departure))
        made[there.station, here.station, True].append((there.track, there.arrival))
    in_use = set()
    for crossing in plan.crossings:
        sides = [
            [
                time
                for move in moves
                for track, time in made[crossing.station, move.neighbour, move.arriving]
                if move.track in (track, None)
            ]
            for moves in (crossing.first, crossing.second)
        ]
        for one, other in product(*sides):
            assert abs(one - other) >= crossing.separation, (crossing.station, one)
            in_use.add(crossing.station)
    assert in_use == {"minatohama", "asahigaoka", HUB, "shiroyama"}


def test_rapids_overtake_locals_at_the_stations_with_loops(plan):
    visits = defaultdict(list)
    for train in plan.trains:
        for call in train.calls[1:-1]:
            visits[call.station, call.line].append((call.arrival, call.departure, train.route))
    overtakes = {
        (station, line, first[2], second[2])
        for (station, line), trains in visits.items()
        for first, second in pairwise(sorted(trains))
        if line != "single" and second[1] < first[1]
    }
    assert overtakes == set(product(("momijidai", "midori"), ("down", "up"), ["local"], ["rapid"]))


def test_every_hop_of_every_train_has_a_formation(plan):
    legs = (leg for formation in plan.formations for leg in formation.legs)
    worked = {(leg.train, index) for leg in legs for index in range(leg.first, leg.last)}
    assert worked == {(t.id, index) for t in plan.trains for index in range(len(t.calls) - 1)}


def test_only_one_of_the_two_types_works_the_branch(plan):
    routes = {train.id: train.route for train in plan.trains}
    worked = {(f.type, routes[leg.train]) for f in plan.formations for leg in f.legs}
    assert {stock for stock, _ in worked} == {"A", "B"}
    assert {stock for stock, route in worked if route == "branch"} == {"B"}


def test_a_formation_that_stays_has_time_to_turn_split_or_join(plan, stations, calls):
    seen = Counter()
    for before, after in links(plan, "stay"):
        inward, outward = calls[before.train], calls[after.train]
        end, start = inward[before.last], outward[after.first]
        assert end.arrival <= start.arrival
        assert end.departure <= start.departure
        if before.last < len(inward) - 1:
            seen["split", end.station] += 1
            assert min(end.departure, start.departure) - end.arrival >= RULES.split
        elif after.first > 0:
            seen["join", end.station] += 1
            assert start.departure - start.arrival >= RULES.join
        else:
            assert stations[end.station].turnback
            assert RULES.turnback <= start.departure - end.arrival <= RULES.longest_stand
    assert set(seen) == {("split", HUB), ("join", HUB)}


def test_a_stabled_formation_has_time_for_both_shunts(plan, calls):
    for before, after in links(plan, "stable"):
        end, start = calls[before.train][before.last], calls[after.train][after.first]
        assert end.station == start.station
        assert start.arrival - end.departure >= 2 * RULES.shunt


def test_sidings_never_overflow_and_the_depots_have_room_to_spare(plan, stations, calls):
    for station, most in most_stabled(plan, calls).items():
        room = stations[station].stabling - most
        assert room >= (2 if stations[station].depot else 0), station


def test_each_station_ends_the_day_with_the_stock_that_it_began_with(plan, calls):
    working = [formation for formation in plan.formations if formation.legs]
    for formation in working:
        first = formation.legs[0]
        assert calls[first.train][first.first].station == formation.station
        assert formation.legs[-1].then == "stable"
    at_night = Counter((calls[f.legs[-1].train][f.legs[-1].last].station, f.type) for f in working)
    assert at_night == Counter((formation.station, formation.type) for formation in working)


def test_passengers_can_make_every_advertised_connection(plan, calls):
    routes = {train.id: train.route for train in plan.trains}
    for connection in plan.connections:
        off = calls[connection.feeder][connection.feeder_call]
        on = calls[connection.onward][connection.onward_call]
        assert off.station == on.station
        assert off.stops
        assert on.stops
        assert on.departure - off.arrival >= connection.change
    kinds = {(routes[c.feeder], routes[c.onward]) for c in plan.connections}
    assert kinds == {("rapid", "local"), ("rapid", "branch"), ("branch", "rapid")}


def test_no_more_than_three_sections_lie_between_turnbacks(plan, stations):
    for train in plan.trains:
        turnbacks = [i for i, call in enumerate(train.calls) if stations[call.station].turnback]
        assert (turnbacks[0], turnbacks[-1]) == (0, len(train.calls) - 1)
        assert all(b - a <= 3 for a, b in pairwise(turnbacks))
