"""Repairs as proposals, and legs that are moved by hand."""

import time
from collections.abc import Callable, Collection, Iterator

import msgspec
import numpy as np

from crew.checks import Crews
from crew.decisions import ChangeDuties, NewLegs, worked_hops
from crew.roster import TASKS, Aboard, Leg, Task
from crew.search import Search, legs_for, pose
from crew.warnings import list_warnings, no_crew, unbroken
from rescheduling.railway.service_time import MINUTE, clock
from rescheduling.railway.text import Text, listed, say
from rescheduling.traffic.decision import Order
from rescheduling.traffic.orders import Cancel, DepartNoEarlier
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.wire import Proposal, Step, Unsolved

GoOn = Callable[[int], bool]
REPAIR_SECONDS = 0.5
_HOLDS = tuple(MINUTE * minutes for minutes in (1, 2, 3, 5, 8, 12, 20, 30))
_PATIENCE = 150  # rounds with no gain


def within(seconds: float) -> Callable[[], GoOn]:
    """A stopping rule for each task, which share the time."""

    def start() -> GoOn:
        deadline = time.monotonic() + seconds / len(TASKS)
        return lambda idle: idle < _PATIENCE and time.monotonic() < deadline

    return start


class Repair:
    """New legs that clear the wanted warnings, or all. Duties in the crews' draft are pinned."""

    def __init__(
        self, crews: Crews, stop: Callable[[], GoOn], wanted: Collection[str] | None = None
    ) -> None:
        self.crews, self.changes = crews, list[NewLegs]()
        self.searches: dict[Task, Search] = {}
        found = [w for w in list_warnings(crews) if wanted is None or w.warning.id in wanted]
        self.warnings = found
        names, pinned = list(crews.duties), {each.duty for each in crews.draft}
        for task in TASKS:
            broken = {
                w.duty for w in found if w.task == task and w.duty and crews.shifts[w.duty].faults
            }
            uncovered = [piece for w in found if w.task == task for piece in w.pieces]
            if broken or uncovered:
                self.searches[task] = search = Search(crews, task, broken, uncovered, pinned)
                search.start()
                search.improve(stop())
                self.changes += (NewLegs(names[n], legs) for n, legs in search.changes().items())
        self.changes = [each for each in self.changes if each.legs != crews.duties[each.duty].legs]

    def uncovered(self) -> Iterator[tuple[Task, list[int]]]:
        for task, search in self.searches.items():
            yield from ((task, run) for run in unbroken(self.crews, search.best.open.tolist()))

    def remedy(self, task: Task, run: list[int]) -> tuple[Order, Text]:
        """The shortest hold that would bring a train a crew, or else its cancellation."""
        crews, working = self.crews, self.crews.day.working
        call, departs = crews.columns.first[run[0]], crews.columns.departs[run[0]]
        for seconds in _HOLDS:
            if (duty := self.searches[task].taker_if_later(run[0], seconds)) is not None:
                until = -(-(departs + seconds) // MINUTE) * MINUTE
                return DepartNoEarlier(call, until), say(
                    "Holding it at {station} until {time} would let {duty} work it.",
                    "{station}で{time}まで延発すれば、{duty}行路を充当できます。",
                    **working.words(call),
                    time=clock(until),
                    duty=list(crews.duties)[duty],
                )
        end = working.station(crews.columns.last[run[-1]])
        return Cancel(call, end.id), say(
            "No crew could reach it within half an hour. Cancel it from {station} to {end}.",
            "30分以内に充当できる乗務員がいません。{station}〜{end}間を運休にしてください。",
            **working.words(call),
            end=end.name,
        )

    def proposal(self) -> Proposal:
        """One step for each group of duties that exchange work, so that each can stand alone."""
        crews = self.crews
        logged = Crews(crews.day, crews.morning, crews.signed_on) if crews.draft else crews
        after = crews.with_draft(self.changes)
        left = {each.warning.id for each in list_warnings(after)}
        cleared = [each for each in list_warnings(logged) if each.warning.id not in left]
        changed = {each.duty: each for each in after.draft}
        steps = []
        for group in _groups(logged, after, list(changed)):
            hops = {
                (after.duties[name].task, hop)
                for name in group
                for hop in worked_hops(after.duties[name])
            }
            clears = [
                w.warning.id
                for w in cleared
                if w.duty in group or (not w.duty and (w.task, w.warning.call) in hops)
            ]
            words = listed((describe_change(logged, after, name) for name in group), " ", "")
            decision = ChangeDuties(tuple(changed[name] for name in group))
            steps.append(Step(words, [msgspec.to_builtins(decision)], clears))
        return Proposal(crews.day.log.revision, steps, list(self._unsolved(left)))

    def _unsolved(self, left: set[str]) -> Iterator[Unsolved]:
        for task, run in self.uncovered():
            order, why = self.remedy(task, run)
            name = f"crew-none-{task}-{self.crews.columns.last[run[-1]]}"
            yield Unsolved(name, no_crew(self.crews, task, run), why, [msgspec.to_builtins(order)])
        for each in self.warnings:
            if each.duty and each.warning.id in left:
                why = Text("Call the crew.", "乗務員に連絡してください。")
                if any(pin.duty == each.duty for pin in self.crews.draft):
                    why = Text("The duty is pinned.", "この行路は固定されています。")
                yield Unsolved(each.warning.id, each.warning.words, why)


def _groups(before: Crews, after: Crews, names: list[str]) -> list[list[str]]:
    groups: list[tuple[list[str], set[tuple[Task, int]]]] = []
    for name in names:
        old, new = before.duties[name], after.duties[name]
        members, hops = [name], {(new.task, h) for h in {*worked_hops(old)} ^ {*worked_hops(new)}}
        for group in [group for group in groups if group[1] & hops]:
            groups.remove(group)
            members, hops = group[0] + members, hops | group[1]
        groups.append((members, hops))
    return [sorted(members) for members, _ in groups]


def describe_change(before: Crews, after: Crews, name: str) -> Text:
    duty, working = after.duties[name], after.day.working
    old, new = before.duties[name].legs, duty.legs
    had, has = set(worked_hops(before.duties[name])), set(worked_hops(duty))

    def trains(hops: set[int]) -> Text:
        starts = sorted((h for h in hops if h - 1 not in hops), key=working.calls.departure.item)
        return listed(working.place(hop) for hop in starts)

    def travels(leg: Leg) -> Text:
        if isinstance(leg, Aboard):
            to = working.station(leg.last).name
            return say(
                "rides {train} to {to}",
                "{train}に{to}まで便乗",
                train=working.number(leg.first),
                to=to,
            )
        to = working.layout.station(leg.destination).name
        return say("takes a taxi to {to}", "{to}までタクシー", to=to)

    parts = [
        *[Text("is called from reserve", "予備から充当")]
        * (duty.reserve and not old and bool(new)),
        *[say("takes {t}", "{t}を担当", t=trains(has - had))] * bool(has - had),
        *[say("gives up {t}", "{t}の担当を解除", t=trains(had - has))] * bool(had - has),
        *(
            travels(leg)
            for leg in new
            if leg not in old and (not isinstance(leg, Aboard) or leg.rides)
        ),
    ]
    what = listed(parts, "; ", "、") if parts else Text("needs no journey", "移動を取消")
    return say("{duty} {what}.", "{duty}：{what}。", duty=name, what=what)


def moved(crews: Crews, target: str, first: int, last: int) -> list[NewLegs]:
    """Give a duty the work between two calls, with the journeys that it and the giver then need."""
    task, names = crews.duty(target).task, list(crews.duties)
    hops = crews.pieces.of_hop[first:last]
    pieces = set(np.unique(hops[hops >= 0]).tolist()) & set(
        np.flatnonzero(crews.needed(task)).tolist()
    )
    if not pieces or crews.duty(target).absent:
        raise Refusal(
            "{duty} cannot take that: it has left or will not run, or the crew is absent.",
            "{duty}行路には移せません。発車済みか運休、または乗務員が不在です。",
            duty=target,
        )
    problem = pose(crews, task)
    givers = sorted(set(problem.holder[sorted(pieces)].tolist()))
    routes = {names[n]: set[int]() for n in givers if n >= 0} | {target: pieces}
    return [
        NewLegs(
            name,
            legs_for(
                crews,
                problem,
                names.index(name),
                sorted({*crews.shifts[name].ahead} - pieces | gains),
            ),
        )
        for name, gains in routes.items()
    ]
