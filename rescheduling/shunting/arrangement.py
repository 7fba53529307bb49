"""A result as the station desk draws it, with its conflicts in words."""

from collections.abc import Iterator

from rescheduling.railway.text import Text, say
from rescheduling.shunting import wire
from rescheduling.shunting.decisions import agreed
from rescheduling.shunting.patterns import reachable
from rescheduling.shunting.pert import Arc, Clash, Network, Timing
from rescheduling.shunting.problem import OPEN, Choice, Problem, Result
from rescheduling.shunting.yard import Way, Yard
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import ClosedPlatform
from rescheduling.traffic.wording import duration


class Drawing:
    def __init__(self, day: Forecast, problem: Problem) -> None:
        self.day, self.problem, self.working = day, problem, day.working
        self.station = day.working.layout.stations[problem.yard.station]
        self.marks = agreed(day.log, self.station.id).marks

    def closures(self) -> list[wire.Closure]:
        return [
            wire.Closure(each.track, each.start, each.until)
            for each in self.day.log.incidents.values()
            if isinstance(each, ClosedPlatform) and each.station == self.station.id
        ]

    def trains(self, stands: tuple[int, ...]) -> str:
        calls = (each for each in self.problem.movements if each.stand in stands)
        ends = sorted(calls, key=lambda each: each.outward)
        return " → ".join(dict.fromkeys(self.working.number(each.call) for each in ends))

    def stand_of(self, node: int) -> int:
        if (index := self.problem.stay_of(node)) == NONE:
            return self.problem.movements[node].stand
        stay = self.problem.stays[index]
        return stay.before if node == self.problem.node(index, outward=True) else stay.after

    def name(self, node: int) -> Text:
        if self.problem.stay_of(node) == NONE:
            return Text.same(self.working.number(self.problem.movements[node].call))
        return say("the shunt of {t}", "{t}の入換", t=self.trains((self.stand_of(node),)))

    def why_not(self, clash: Clash) -> Text:
        stand = self.problem.stands[self.stand_of(clash.node)]
        if clash.track == OPEN:
            en, ja = "No siding is free for {what}", "{what}に使える留置線がありません"
        elif not stand.choices:
            en, ja = (
                "Every platform that {what} can reach is closed",
                "{what}が入れる番線はすべて使用停止中です",
            )
        elif clash.track == stand.platform not in stand.choices:
            en, ja = "Track {track} is closed to {what}", "{what}の{track}番線は使用停止中です"
        else:
            en, ja = (
                "Track {track} cannot be freed for {what}: what is on it cannot leave first",
                "{track}番線の在線が先に出られないため、{what}は進入できません",
            )
        return say(en, ja, what=self.name(clash.node), track=clash.track)

    def standing(self, timing: Timing | Clash) -> wire.Arrangement:
        problem, choice = self.problem, self.problem.standing
        if isinstance(timing, Timing):
            return self.arrangement(timing.result, list(self._waits(timing)))
        loose = Choice((OPEN,) * len(choice.platforms), tuple(s and OPEN for s in choice.sidings))
        network = Network(problem, loose)
        wished = network.forecast()
        times = wished.result.times if isinstance(wished, Timing) else network.floor
        conflict = wire.Conflict(timing.track.strip(OPEN), times[timing.node], self.why_not(timing))
        return self.arrangement(problem.result(choice, times), [conflict], feasible=False)

    def _waits(self, timing: Timing) -> Iterator[wire.Conflict]:
        network, times = Network(self.problem, timing.result.choice), timing.result.times
        for node, way in network.ways.items():
            source, arc = timing.causes[node]
            track = way.end if way.outward and isinstance(way.end, str) else way.platform
            if track == OPEN:
                yield wire.Conflict(
                    "",
                    times[node],
                    say(
                        "No siding has been chosen for {what}",
                        "{what}の留置線が未定です",
                        what=self.name(node),
                    ),
                )
            elif arc in (Arc.TRACK, Arc.CROSSING) and self._matters(timing, node):
                words = say(
                    "Track {track}: {what} waits {wait} for {other}"
                    if arc == Arc.TRACK
                    else "Crossing routes: {what} waits {wait} for {other}",
                    "{track}番線：{what}が{other}を{wait}待ちます"
                    if arc == Arc.TRACK
                    else "平面交差：{what}が{other}を{wait}待ちます",
                    track=track,
                    what=self.name(node),
                    other=self.name(source),
                    wait=duration(times[node] - network.floor[node]),
                )
                yield wire.Conflict(track, network.floor[node], words)

    def _matters(self, timing: Timing, node: int) -> bool:
        movements = enumerate(self.problem.movements)
        late = (n for n, each in movements if timing.result.times[n] > each.time)
        return any(node == each or node in timing.critical_path(each) for each in late)

    def arrangement(
        self, result: Result, conflicts: list[wire.Conflict], *, feasible: bool = True
    ) -> wire.Arrangement:
        network, times = Network(self.problem, result.choice), result.times
        movements = [self._movement(node, result) for node in range(len(self.problem.movements))]
        shunts = [
            self._shunt(node, way, times[node], network)
            for node, way in self.problem.shunts(result.choice)
        ]
        occupations = []
        for each in (each for each in network.occupations if each.track != OPEN):
            nodes = [node for node, _ in (*each.entries, *each.exits)]
            stands = tuple(self.stand_of(node) for node in nodes)
            stabled = each.stay != NONE and self.working.formation_id(
                self.problem.stays[each.stay].formation
            )
            occupations.append(
                wire.OccupationRow(
                    each.track,
                    min((times[node] + lag for node, lag in each.entries), default=None),
                    max((times[node] + lag for node, lag in each.exits), default=None),
                    stabled or self.trains(stands),
                    self.problem.stands[stands[0]].job if stands else NONE,
                )
            )
        movements.sort(key=lambda each: each.time)
        shunts.sort(key=lambda each: each.starts)
        return wire.Arrangement(
            feasible, result.delay, result.changed, movements, shunts, occupations, conflicts
        )

    def _movement(self, node: int, result: Result) -> wire.MovementRow:
        each, working = self.problem.movements[node], self.working
        return wire.MovementRow(
            each.call,
            working.number(each.call),
            each.outward,
            None if each.neighbour == NONE else working.layout.stations[each.neighbour].name,
            result.choice.platforms[each.stand],
            working.layout.tracks[working.calls.track.item(each.call)].id,
            (working.planned.departure if each.outward else working.planned.arrival).item(
                each.call
            ),
            each.time,
            result.times[node],
            each.fixed,
            self.problem.stands[each.stand].job,
        )

    def _shunt(self, node: int, way: Way, time: int, network: Network) -> wire.ShuntRow:
        stay, stand = self.problem.stays[self.problem.stay_of(node)], self.stand_of(node)
        marks = self.marks.get((stay.key, way.outward), {})
        return wire.ShuntRow(
            {
                "kind": "shunt_mark",
                "station": self.station.id,
                "key": stay.key,
                "outward": way.outward,
            },
            self.working.formation_id(stay.formation),
            self.working.number(stay.key[0] if way.outward else stay.onward),
            way.outward,
            way.platform,
            str(way.end).strip(OPEN),
            marks.get("begun", time),
            time + network.lasts[node],
            "done"
            if "done" in marks
            else "begun"
            if marks
            else "assumed"
            if network.fixed[node]
            else "waiting",
            self.problem.stands[stand].job,
        )


def sketch(baseline: Baseline, yard: Yard) -> wire.Sketch:
    stations, rules, half = (
        baseline.layout.stations,
        baseline.plan.rules,
        (len(yard.sidings) + 1) // 2,
    )
    work = {"split": rules.split, "join": rules.join, "clean": yard.clean, "turn": rules.turnback}
    gaps = {"track_gap": yard.track_gap, "crossing_gap": yard.crossing_gap}
    return wire.Sketch(
        stations[yard.station].id,
        stations[yard.station].name,
        yard.platforms,
        (yard.sidings[:half], yard.sidings[half:]),
        [
            (stations[n].id, stations[n].name, reachable(baseline, yard, n))
            for n in sorted(baseline.layout.neighbours[yard.station])
        ],
        [
            wire.Route(p, s, seconds, len(yard.crosses.get(Way(p, s, True), ())))
            for (p, s), seconds in yard.routes.items()
        ],
        work | {"siding_turn": yard.siding_turn} | gaps,
    )
