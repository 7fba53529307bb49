"""Drafts about which trains run, and what each formation does between them."""

from collections import defaultdict
from collections.abc import Iterator

from notices.wording import Draft, draft, sentence
from rescheduling.railway.plan import Then
from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text, listed, say
from rescheduling.traffic.arrays import NONE, stretches
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.memo import cell
from rescheduling.traffic.runs import Rest, Run

SUBJECTS = frozenset({"cancelled", "ends", "starts", "next_train", "comes_out", "extra"})
"""These decide whether a train runs, so their withdrawal is news even if it then does not."""


def working_drafts(day: Forecast) -> list[Draft]:
    """They follow from the orders alone, so they are made once for each set of orders."""
    book = day.log.book
    return cell(book, __name__).get(lambda: list(_all(day))) if book.orders else []


def _all(day: Forecast) -> Iterator[Draft]:
    runs, rests = day.network.movements
    before: dict[int, list[Rest]] = defaultdict(list)
    after: dict[int, list[Rest]] = defaultdict(list)
    for rest in rests:
        before[rest.after].append(rest)
        after[rest.before].append(rest)
    yield from _cancelled(day)
    for index, run in enumerate(runs):
        yield from _at_the_start(day, run, before[index])
        yield from _strength(day, run)
        yield from _at_the_end(day, run, after[index])


def _cancelled(day: Forecast) -> Iterator[Draft]:
    """Whole trains. The formation that was to work one is told, since no other is on it."""
    working = day.working
    for first, last in stretches(working.planned.onward & ~working.runs):
        calls = working.calls_of(working.train_of(first))
        if (first, last) == (calls[0], calls[-1]) and not working.is_extra(first):
            words = sentence(
                day,
                first,
                "{train} is cancelled from {station} to {end}.",
                "{train}は{station}〜{end}間を運休します。",
                end=working.station(last).name,
            )
            old = say("Leave {time}", "{time}発", time=clock(working.calls.departure.item(first)))
            told = tuple(f for f in working.assigned(first) if f < len(working.baseline.homes))
            if told:
                gone = draft(day, "cancelled", 2 * first + 1, words, old, Text("Cancelled", "運休"))
                yield gone._replace(formations=told)


def _at_the_start(day: Forecast, run: Run, rests: list[Rest]) -> Iterator[Draft]:
    working, call = day.working, run.first
    origin, event = working.first_calls[working.train_of(call)], 2 * call + DEPARTURE
    extra = call == origin and working.is_extra(call)
    cut = call != origin and not working.runs[call - 1]
    out = [rest for rest in rests if rest.then != "stay" and not rest.planned]
    if not (extra or cut or out):
        return
    values = {
        "time": clock(working.calls.departure.item(call)),
        "end": working.station(working.last_call(call)).name,
    }
    if extra:
        empty = working.trains[working.train_of(call)].empty
        how = Text("empty", "回送") if empty else Text("calling everywhere", "各駅停車")
        new = say("{time} to {end}, {how}", "{time}発 {end}行（{how}）", how=how, **values)
        words = sentence(
            day,
            call,
            "Work extra train {train} from {station} at {new}.",
            "臨時{train}を運転します。{station} {new}。",
            new=new,
        )
        yield draft(day, "extra", event, words, Text("No train", "設定なし"), new)
    elif cut:
        old, new = (
            say("From {station}", "{station}始発", station=working.station(each).name)
            for each in (origin, call)
        )
        words = sentence(
            day,
            call,
            "{train} starts from {station} at {time}, for {end}.",
            "{train}は{station}始発（{time}発 {end}行）に変更します。",
            **values,
        )
        yield draft(day, "starts", event, words, old, new)
    else:
        for rest in out:
            name = working.formation_id(rest.formation)
            new = sentence(day, call, "{f} works {train}", "{f}を{train}に充当", f=name)
            words = sentence(
                day,
                call,
                "Bring {f} out at {station} to work {train} at {time}, for {end}.",
                "{f}は{station}で出区し、{train}（{time}発 {end}行）に充当します。",
                f=name,
                **values,
            )
            old = Text("Not in its working", "所定運用になし")
            comes = draft(day, "comes_out", event, words, old, new, name)
            yield comes._replace(formations=(rest.formation,))


def _strength(day: Forecast, run: Run) -> Iterator[Draft]:
    working, call, count = day.working, run.first, len(run.formations)
    usual = 1 if working.is_extra(call) else working.baseline.strength.item(call)
    came = len(day.formations(2 * call + ARRIVAL))
    # Orders may also put a train back to its planned length on the way.
    restored = came and count == usual and came != working.baseline.strength[call - 1 : call].sum()
    was = came if restored else usual
    if count != was:
        old, new = (
            say("1 formation" if n == 1 else "{n} formations", "{n}編成", n=n) for n in (was, count)
        )
        words = sentence(
            day,
            call,
            "{train} leaves {station} with {new}: {names}.",
            "{train}は{station}から{new}（{names}）で運転します。",
            new=new,
            names=listed(map(working.formation_id, run.formations), " + ", "＋"),
        )
        yield draft(day, "strength", 2 * call + DEPARTURE, words, old, new)


def _at_the_end(day: Forecast, run: Run, rests: list[Rest]) -> Iterator[Draft]:
    working, call, runs = day.working, run.last, day.network.movements.runs
    cut = working.planned.onward.item(call) and not working.runs[call]
    changed = [rest for rest in rests if cut or not rest.planned]
    if not changed:
        return
    starts = [NONE if rest.after == NONE else runs[rest.after].first for rest in changed]
    nexts = [_next(day, call, start, r.then) for r, start in zip(changed, starts, strict=True)]
    if len(changed) < len(rests) or len(set(nexts)) > 1:
        names = (working.formation_id(rest.formation) for rest in changed)
        nexts = [say("{f} {x}", "{f}は{x}", f=f, x=x) for f, x in zip(names, nexts, strict=True)]
    new = listed(dict.fromkeys(nexts), "; ", "、")
    planned = working.baseline.onward_from.get(call) or [(call, "stay")]
    old = listed(dict.fromkeys(_next(day, call, *link) for link in planned), "; ", "、")
    if cut:
        en = "{train} ends at {station}. The formation then {new}."
        ja = "{train}は{station}で打ち切ります。編成は{new}。"
    else:
        en = "At {station}, the formation of {train} {new}."
        ja = "{train}の編成は{station}到着後、{new}。"
    if working.is_extra(call) and not working.planned.onward[call]:
        old = Text("–", "－")
    words = sentence(day, call, en, ja, new=new)
    # It matters until the formation leaves again, which is when a crew would act on it.
    event = 2 * (starts[0] if starts[0] != NONE else call) + DEPARTURE
    ending = draft(day, "ends" if cut else "next_train", 2 * call + ARRIVAL, words, old, new)
    yield ending._replace(event=event)


def _next(day: Forecast, end: int, start: int, then: Then) -> Text:
    working = day.working
    if start == NONE:
        return {
            "stay": Text("stays on its track", "着線に留置"),
            "stable": Text("is stabled for the day", "入区（以後の運用なし）"),
            "leave": Text("leaves the area", "区間外へ"),
        }[then]
    if start == end and then == "stay":
        last = working.station(working.last_call(end)).name
        return say("goes on to {end}", "{end}まで運転", end=last)
    return say(
        "works {train} at {time}" if then == "stay" else "waits aside for {train} at {time}",
        "{train}（{time}発）に充当" if then == "stay" else "引上げ後、{train}（{time}発）に充当",
        train=working.number(start),
        time=clock(working.planned.departure.item(start)),
    )
