"""Any OuDia file gives a plan that runs as planned, or a clear refusal."""

import csv
import random

import pytest

from crew.derivation import derive_roster
from rescheduling.passengers.demand import estimate
from rescheduling.passengers.settings import Settings
from rescheduling.railway.errors import BadInput
from rescheduling.railway.timetable import read_plan
from rescheduling.shunting.patterns import derive_patterns
from rescheduling.shunting.yard import yard_of
from rescheduling.traffic.baseline import Baseline
from rolling_stock.derivation import derive_fleet
from tests.railway.oudia_files import assert_runs_as_planned, down, read, station, text_of, up
from tests.railway.test_real_forecasts import forecast

WAYS = [(0, 1, 2, 3), (0, 1, 4, 5, 6), (4, 5, 6, 7)]  # a line, a branch, and a ring back to it
JUNK = [
    "",
    ".",
    ",",
    "$",
    "/",
    ";",
    "=",
    "\r\n",
    "\\",
    "-1",
    "0",
    "9" * 30,
    "²",
    "８",
    "\0",
    "Eki.",
]


def random_text(seed):
    """Whole minutes and operations that need not make sense, so that ties and clashes abound."""
    chance = random.Random(seed)
    spread, quickest = chance.choice([20, 90, 600]), chance.choice([0, 1, 3])
    opening = chance.choice([300, 1400])

    def written(minute):
        return f"{minute // 60 % 24}{minute % 60:02}"

    def operations(key, minute, ends, depth=0):
        time, before = written(minute + chance.randint(-4, 4)), key.endswith("B")
        label, numbers = chance.choice(["", "", "p"]), chance.choice(["", "X", "X;Y", "Z"])
        moves = [
            f"0/{chance.randrange(4)}${time}/$0",
            f"1/0${time}",
            f"2/{seed % 3}$1/{time}",
            "6/",
        ]
        items = chance.choices(moves, k=chance.choice([0, 0, 0, 1, 2]) if depth < 2 else 0)
        if ends:
            far = [f"3/{time}${label}/{numbers}", f"4/0${time}/{time}${label}/{numbers}"]
            items.insert(0 if before else len(items), chance.choice([*far, *["5/$"] * 4]))
        found = {key: ",".join(items)}
        for position, item in enumerate(items):
            if side := {"1": "B", "2": "A"}.get(item[0]):
                found |= operations(f"{key}.{position}{side}", minute, True, depth + 1)
        return found

    def train(number):
        way, is_up = chance.choice(WAYS), chance.random() < 0.5
        way = [7 - row for row in reversed(way)] if is_up else way
        way = way[chance.choice([0, 0, 1]) : chance.choice([len(way), 3])]
        minute, cells, work = opening + chance.randrange(spread), [""] * 8, {}
        for index in way:
            first, last = index == way[0], index == way[-1]
            arrival, minute = minute, minute + chance.choice([0, 0, 1, 4])
            timed = [f"1;{written(minute)}", f"1;{written(arrival)}/{written(minute)}"]
            untimed = [] if first or last else ["1", "2", f"2;{written(minute)}"]
            cells[index] = f"{chance.choice(timed + untimed)}${chance.randrange(3)}"
            if seed % 3 and (first or last or chance.random() < 0.2):
                work |= operations(f"{index}{'B' if first else 'A'}", minute, first or last)
            minute += quickest + chance.choice([0, 0, 1])
        return (up if is_up else down)(str(number), ",".join(cells), work)

    kind = "OuDiaSecond.1.13" if seed % 6 else "OuDia.1.02"
    rows = [*"ABCD", "B", *"EF", "B"]
    if seed % 6:
        rows[2] = station("C", ["1"])
        rows[4], rows[7] = station("B", BrunchCoreEkiIndex=1), station("B", LoopOriginEkiIndex=4)
    return text_of(rows, *map(train, range(chance.randint(2, 16))), kind=kind)


def damaged(seed):
    chance = random.Random(seed)
    data = random_text(seed).encode(chance.choice(["utf-8-sig", "cp932"]))
    for _ in range(chance.randint(1, 4)):
        # The first bytes are spared, so that it is still taken for an OuDia file.
        at, source = (chance.randint(20, len(data)) for _ in range(2))
        junk = [chance.choice(JUNK).encode(), chance.randbytes(2), data[source : source + 40]]
        lost = chance.choices([0, 1, 30, len(data)], [10, 10, 2, 1])[0]
        data = data[:at] + chance.choices(junk, [6, 1, 1])[0] + data[at + lost :]
    return data


@pytest.mark.parametrize("seed", range(60))
def test_any_diagram_runs_as_planned(seed):
    assert_runs_as_planned(read(random_text(seed)))


def test_a_damaged_file_gives_a_plan_or_a_refusal():
    refusals, plans = [], []
    for seed in range(150):
        try:
            plans.append(read(damaged(seed)))
        except BadInput as refusal:
            refusals += str(refusal).splitlines()
    assert len(plans) > 30 < len(refusals)
    assert all(refusal.startswith(("line.oud2, line ", "and ")) for refusal in refusals)
    for plan in plans:
        assert_runs_as_planned(plan)


def real(*names, large=()):
    return [*names, *(pytest.param(name, marks=pytest.mark.large) for name in large)]


FILES = real(
    "senzan.oud2",
    "sample-small.oud2",
    "obama.oud",
    large=["keihan.oud2", "sample.oud2", "tsukiusagi.oud2", "sagano.oud"],
)


@pytest.mark.parametrize("name", FILES)
def test_a_real_diagram_runs_every_train_as_planned(shared, referee, name):
    with (shared / "data" / "timetables.tsv").open(encoding="utf-8") as table:
        (row,) = (r for r in csv.DictReader(table, delimiter="\t") if r["file"] == f"oudia/{name}")
    plan = read_plan(shared / "data" / row["file"])
    assert len(plan.trains) == int(row["trains"])
    assert_runs_as_planned(plan)
    single = all(line.origin is None for section in plan.sections for line in section.lines)
    assert single == ("single track" in row["note"])
    day = forecast(row | {"date": "2026-06-02"})
    assert not referee["judge"](day, day, need_crews=True)["faults"]


@pytest.mark.parametrize("name", FILES)
def test_the_other_desks_can_work_from_a_real_diagram(shared, name):
    baseline = Baseline(read_plan(shared / "data" / "oudia" / name))
    assert derive_fleet(baseline).workings
    assert derive_roster(baseline).duties
    estimate(baseline, Settings())
    for station_index in range(len(baseline.plan.stations)):
        derive_patterns(baseline, yard_of(baseline, station_index))


def test_a_real_file_with_a_cell_too_many_loads_with_a_note_for_each_train(shared):
    plan = read_plan(shared / "data" / "oudia" / "too-many-cells.oud2")
    assert sum("19 cells for 18 stations" in note for note in plan.notes) == len(plan.trains) == 6
