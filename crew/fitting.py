"""A day's roster from what the railway gives, with whatever it leaves out derived."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from msgspec.structs import asdict, replace

from crew.bases import choose_stations, teach
from crew.checks import Crews
from crew.derivation import derive_duties, derive_roster
from crew.given import GivenBase, GivenCrews
from crew.pieces import cut_pieces, types_of
from crew.placing import Placer
from crew.roster import Aboard, Base, Duty, LabourRules, Roster
from crew.shifts import Shift
from crew.travel import taxi_times
from crew.warnings import list_warnings
from rescheduling.railway.service_time import DAY, HOUR, MINUTE
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog

_LONGEST = {"long_drive": "longest_drive", "no_meal": "meal_within", "long_duty": "longest_duty"}
_STEP = 10 * MINUTE
_ROUNDS = 30  # a duty shows only its first breach of each rule
_FASTEST_TAXI = 120
_SHOWN = 20


def fit_roster(baseline: Baseline, given: GivenCrews, rules: LabourRules | None = None) -> Roster:
    """`rules` come before the given ones. With neither, the defaults yield to the given duties."""
    rules, day = rules or given.rules, Forecast(DayLog(baseline), 0)
    placer = Placer(baseline, rules or LabourRules())
    duties = [duty for each in given.duties if (duty := placer.duty(each))]
    if given.duties and all(duty.reserve for duty in duties):
        duties = []
    notes = [*given.notes, *_few(placer.notes, "rows of duties do not fit")]
    if not (duties or given.bases or given.reliefs):
        notes += ["No given duty fits this day, so all duties are derived"] * bool(given.duties)
        return replace(derive_roster(baseline, rules), given_rules=given.rules, notes=tuple(notes))
    names = {duty.id for duty in duties}
    duties = [d if d.resumes in names else replace(d, resumes="") for d in duties]
    roster = _with_bases(day, given, rules or LabourRules(), duties, more=False)
    if duties and not rules:
        roster = _relaxed(day, roster)
        notes += _relaxations(roster.rules)
    if not duties or any(Crews(day, roster).uncovered.values()):
        more = _with_bases(day, given, roster.rules, duties, more=True)
        roster = replace(roster, bases=more.bases, reliefs=more.reliefs)
        added = derive_duties(Crews(day, roster))
        roster = replace(roster, duties=(*duties, *added), added=frozenset(d.id for d in added))
        notes += [_uncovered(baseline, added)] if duties else []
    warnings = [each.warning.words.en for each in list_warnings(Crews(day, roster))]
    notes += _few([f"As planned, {each}" for each in warnings], "crew warnings stand as planned")
    return replace(roster, derived=not duties, given_rules=given.rules, notes=tuple(notes))


def _few(notes: Sequence[str], kind: str) -> list[str]:
    return [*notes[:_SHOWN], *[f"{len(notes) - _SHOWN} more {kind}"] * (len(notes) > _SHOWN)]


def _uncovered(baseline: Baseline, added: Sequence[Duty]) -> str:
    legs = (leg for duty in added for leg in duty.legs if isinstance(leg, Aboard) and not leg.rides)
    trains = sorted({baseline.calls.train.item(leg.first) for leg in legs})
    numbers = _few([baseline.plan.trains[each].number for each in trains], "trains")
    names = _few([duty.id for duty in added], "duties")
    return (
        f"The given duties leave work uncovered on {', '.join(numbers)}. "
        f"These duties were derived for it: {', '.join(names)}"
    )


def _with_bases(
    day: Forecast, given: GivenCrews, rules: LabourRules, duties: Sequence[Duty], *, more: bool
) -> Roster:
    """With `more`, a railway that lists no bases also gets those that derived duties need."""
    layout = day.working.layout
    taxi = taxi_times(layout, rules.taxi_kmh)
    homes, reliefs = choose_stations(day, rules, taxi)
    listed = {base.station: base for base in given.bases}
    derived = [layout.stations[each].id for each in homes] if more and not listed else []
    names = list(dict.fromkeys([*listed, *(duty.base for duty in duties), *derived]))
    reliefs = {*(given.reliefs or reliefs), *names}
    pieces = cut_pieces(day, rules, reliefs)
    sets, which = types_of(day, pieces)
    routes: dict[str, set[str]] = {name: set() for name in names}
    types: dict[str, set[str]] = {name: set() for name in names}
    for duty in duties:
        for leg in duty.legs:
            if isinstance(leg, Aboard) and not leg.rides:
                worked = set(pieces.of_hop[leg.first : leg.last].tolist()) - {NONE}
                calls = range(leg.first, leg.last + 1)
                routes[duty.base].update(day.working.station(call).id for call in calls)
                types[duty.base].update(*(sets[which[piece]] for piece in worked))
    untyped = frozenset({""}).intersection(frozenset().union(*sets))
    bases = []
    for taught in teach(day, pieces, [layout.station_index[name] for name in names], taxi):
        own = listed.get(name := taught.station, GivenBase(name))
        stock = own.types | untyped if own.types else taught.types | types[name]
        bases.append(Base(name, own.routes or taught.routes | routes[name], stock))
    return Roster(rules, tuple(bases), frozenset(reliefs), tuple(duties))


def _relaxed(day: Forecast, roster: Roster) -> Roster:
    """The published duties are taken to be legal, so a default that they break gives way."""
    for _ in range(_ROUNDS):
        rules = asdict(roster.rules)
        crews = Crews(day, roster)
        for shift in crews.shifts.values():
            for name, value in _needs(crews, shift):
                grows = name in (*_LONGEST.values(), "taxi_kmh")
                rules[name] = (max if grows else min)(rules[name], value)
        if LabourRules(**rules) == roster.rules:
            break
        roster = replace(roster, rules=LabourRules(**rules), relaxed=True)
    return roster


def _needs(crews: Crews, shift: Shift) -> Iterator[tuple[str, int]]:
    rules, spans = crews.rules, shift.spans
    for fault in shift.faults:
        if name := _LONGEST.get(fault.kind):
            yield name, min(DAY, -(-(getattr(rules, name) + fault.seconds) // _STEP) * _STEP)
        elif fault.kind == "short_night":
            yield "overnight_rest", max(HOUR, rules.overnight_rest - fault.seconds)
    if spans and spans[0].piece != NONE:
        yield "prepare", max(0, spans[0].departs - shift.duty.sign_on)
    for before, after in pairwise(spans):
        gap = after.departs - before.arrives
        if before.piece == NONE and gap < 0:
            if before is spans[0] and rules.prepare:
                yield "prepare", max(0, rules.prepare + gap)
            else:
                yield "taxi_kmh", min(_FASTEST_TAXI, rules.taxi_kmh + 10)
        elif after.piece != NONE and 0 <= gap < crews.time_to_change(before.piece, after.piece):
            stays = crews.columns.onward[before.piece] == after.piece
            yield "change_ends" if stays else "change_trains", gap


def _relaxations(rules: LabourRules) -> list[str]:
    usual = asdict(LabourRules())
    changed = [
        f"{name} {value}" if name == "taxi_kmh" else f"{name} {value / MINUTE:g} min"
        for name, value in asdict(rules).items()
        if value != usual[name]
    ]
    words = f"The default labour rules were eased to fit the given duties: {', '.join(changed)}"
    return [words] * bool(changed)
