import random
from collections import defaultdict
from itertools import pairwise

import pytest

from rescheduling.punctuality.period import Period
from rescheduling.punctuality.propagation import Rules, Spread
from rescheduling.punctuality.records import Point
from tests.punctuality.days import line, read, row

STOPS = "ABCDEFGHIJ"


def random_trains(chance, count, tracked):
    """Both ways, late at random, with some times missing. Visits are by stop and train."""
    visits = []
    for train in range(count):
        down, due, delay = chance.random() < 0.5, 30_000 + chance.randrange(count * 60), 0
        for n, stop in enumerate(STOPS if down else STOPS[::-1]):
            planned, actual = [], []
            for _ in range(2):
                due += 60
                delay = max(delay + chance.choice((0, 0, 0, 0, -1, -7, -40, 83)), -20)
                planned.append(due)
                actual.append(due + delay if chance.random() < 0.95 else None)
            track = chance.choice("12") if tracked else ""
            visits.append((train, n, stop, planned, actual, track, chance.randrange(50), down))
    return visits


def plain_search(visits, rules):
    """Section 3.2 of the paper, with dictionaries."""
    time, delay, people, arcs = {}, {}, {}, defaultdict(set)
    places, trains = defaultdict(list), defaultdict(list)
    for train, _, stop, planned, actual, track, alighting, down in visits:
        for event in (0, 1):
            point = Point(str(train), stop, event, 1)
            people[point] = alighting * (event == 0)
            if actual[event] is not None:
                time[point], delay[point] = actual[event], actual[event] - planned[event]
                trains[train].append(point)
        ties = max(each or 0 for each in actual), planned[1], str(train)
        if actual != [None, None]:
            places[stop, track or down, 1, 0].append((actual[0] or actual[1], *ties))
        first, last = (STOPS[0], STOPS[-1]) if down else (STOPS[-1], STOPS[0])
        for event, end in ((0, first), (1, last)):
            if actual[event] and stop != end:
                places[stop, down, event, event].append((actual[event], *ties))
    links = [pair for points in trains.values() for pair in pairwise(points)]
    for (stop, _, before, after), queue in places.items():
        for one, other in pairwise(sorted(queue)):
            a, b = Point(one[-1], stop, before, 1), Point(other[-1], stop, after, 1)
            if a in time and b in time and 0 < time[b] - time[a] <= rules.alpha:
                links.append((a, b))
    for a, b in links:
        if delay[a] >= delay[b] > 0:
            arcs[a].add(b)
    for point in time:
        reached, frontier = set(), {point}
        while frontier := {b for a in frontier for b in arcs[a]} - reached:
            reached |= frontier
        late = [each for each in reached if delay[each] >= rules.threshold]
        cured = [each for each in late if delay[each] - 60 < rules.threshold]
        yield point, [len(late), len(cured), sum(people[each] for each in late)]


@pytest.mark.parametrize("seed", range(12))
def test_the_scores_equal_a_plain_graph_search(seed):
    chance = random.Random(seed)
    # The large days have more late points than one pass of the kernel follows.
    visits = random_trains(chance, 150 if seed < 2 else 25, tracked=seed % 2)
    rules = Rules(chance.choice((1, 60, 90)), chance.choice((60, 180, 600)))
    (day,) = read(row(0, *visit[:-1]) for visit in visits)
    scores = Spread(day, rules).scores
    ours = {day.point(n): scores[n].tolist() for n in range(len(scores)) if day.known[n]}
    assert ours == dict(plain_search(visits, rules))
    assert scores[:, 0].max() > 5


def test_a_planted_chronic_delay_ranks_first_above_a_larger_one_that_is_seldom_seen():
    def mishap(train, stop, chance):
        return 200 if (train, stop) == (3, "C") else 90 * (chance.random() < 0.02)

    once = [
        row(0, "special", n, s, [n * 99] * 2, [n * 99 + 900] * 2) for n, s in enumerate("ZY" * 40)
    ]
    period = Period(read([*line(20, mishap), *once]), Rules())
    best = period.ranking(period.dps, "median")[0]
    assert period.points[best] == Point("3", "C", 1, 1)
    assert period.dps.median.max() > period.dps.median[best]
    assert period.primary_days[best] == period.days[best] == 20
    assert period.knock_on_days[period.points.index(Point("4", "C", 0, 1))] >= 18


def test_averages_are_over_the_days_with_a_record_and_a_punctual_day_scores_nothing():
    def day(number, delay, recorded=True):
        first = (None, 1000 + delay if recorded else None)
        yield row(number, 1, 1, "A", (None, 1000), first)
        yield row(number, 1, 2, "B", (1300, None), (1300 + delay, None))

    period = Period(read([*day(0, 60), *day(1, 0), *day(2, 120), *day(3, 60, False)]), Rules())
    n = period.points.index(Point("1", "A", 1, 1))
    assert (period.days[n], period.dps.mean[n], period.dps.median[n]) == (3, 2 / 3, 1)
    assert (period.mdps.mean[n], period.mdps.median[n]) == (1 / 3, 0)


@pytest.mark.parametrize(("turnbacks", "reached"), [(False, 0), (True, 2)])
def test_a_delay_crosses_a_turnback_only_on_request(turnbacks, reached):
    (day,) = read(
        [
            row(0, "in", 1, "A", (None, 1000), (None, 1000)),
            row(0, "in", 2, "B", (1300, None), (1600, None)),
            row(0, "out", 1, "B", (None, 1700), (None, 1900)),
            row(0, "out", 2, "A", (2000, None), (2200, None)),
        ]
    )
    assert Spread(day, Rules(turnbacks=turnbacks)).scores[2, 0] == reached
