"""What the rows of the workings and connections sheets do to a plan."""

from collections import defaultdict
from functools import partial

from msgspec.structs import replace

from rescheduling.railway.errors import BadInput
from rescheduling.railway.plan import Connection, Formation, Leg, Then
from rescheduling.railway.service_time import DAY
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.book import Row
from rescheduling.railway.sheets.calls import first_filled
from rescheduling.railway.sheets.edit import Edit
from rescheduling.railway.sheets.kinds import KEPT_AS
from rescheduling.railway.sheets.train_rows import is_removed

_THEN: dict[str, Then] = {
    **dict.fromkeys(("stay", "折返し", "在線"), "stay"),
    **dict.fromkeys(("stable", "留置", "入区"), "stable"),
    **dict.fromkeys(("leave", "直通", "線区外"), "leave"),
}
_USUAL_CHANGE = 120


def edit_workings(edit: Edit, rows: list[Row]) -> None:
    """A train that the sheet gives to one formation is taken from any that it does not list."""
    groups, key = defaultdict(list), ""
    for row in rows:
        if key := row["formation"] or key:
            groups[key].append(row)
        else:
            edit.fault(row, "formation is blank", "fill it in, or delete the row")
    listed = {key for key, group in groups.items() if group[0][KEPT_AS] != "change"}
    taken: dict[str, str] = {}  # by which formation
    for key, group in groups.items():
        old, faults = edit.formations.get(key), len(edit.faults)
        if key not in listed and not old:
            edit.fault(group[0], f"there is no formation {key}", "give its whole working")
            continue
        new = _formation(edit, old or Formation(key, None), group, key in listed)
        if new != old and len(edit.faults) == faults:
            edit.formations[key] = new
            if not old or (old.station, old.legs) != (new.station, new.legs):
                edit.changed["workings", key] = group[0]
                taken |= dict.fromkeys((leg.train for leg in new.legs), key)
    for key, formation in edit.formations.items():
        taker = next((taken[leg.train] for leg in formation.legs if leg.train in taken), None)
        if taker and key not in listed:
            legs = tuple(leg for leg in formation.legs if leg.train not in taken)
            edit.formations[key] = replace(formation, legs=legs)
            edit.broken[key] = "workings", taker


def _formation(edit: Edit, old: Formation, rows: list[Row], whole: bool) -> Formation:
    def home(cell: str) -> str | None:
        names = edit.station_names
        outside = cell == cells.OUTSIDE or (
            cells.means(cell, cells.OUTSIDE) and not names.get(cell)
        )
        return None if outside else names.find(cell)

    legs, station = old.legs, old.station
    if whole:
        if any(row["train"] in edit.left_out for row in rows):
            edit.broken[old.id] = "workings", old.id
        legs = _legs(edit, [r for r in rows if r["train"] and r["train"] not in edit.left_out])
        if legs and legs != old.legs:
            station = edit.trains[legs[0].train].calls[legs[0].first].station
        elif not legs and old.id not in edit.formations and not any(r["starts_at"] for r in rows):
            edit.fault(rows[0], f"{old.id} has no train and no station", "fill in starts_at")
    cars = partial(cells.read_whole, most=999)
    return Formation(
        old.id,
        edit.cell(first_filled(rows, "starts_at"), "starts_at", home, station),
        legs,
        first_filled(rows, "type")["type"] or old.type,
        edit.cell(first_filled(rows, "cars"), "cars", cars, old.cars),
    )


def _legs(edit: Edit, rows: list[Row]) -> tuple[Leg, ...]:
    found: list[tuple[Leg, Then | None]] = []
    for row in rows:
        if train := edit.cell(row, "train", partial(_train, edit), None):
            end = len(edit.trains[train].calls) - 1
            first = edit.cell(row, "from", partial(_call, edit, train, 0), 0)
            last = edit.cell(row, "to", partial(_call, edit, train, first + 1), end)
            if last <= first:
                edit.fault(row, f"it works none of train {train}", "give from before to")
            found.append((Leg(train, first, last, "stable"), edit.cell(row, "then", _then, None)))
    legs = []
    for (leg, then), (after, _) in zip(found, [*found[1:], (None, None)], strict=False):
        if not then and after:
            end_call = edit.trains[leg.train].calls[leg.last]
            start = edit.trains[after.train].calls[after.first]
            then = (
                "stay" if start.arrival - end_call.departure <= edit.rules.longest_stand else None
            )
        legs.append(replace(leg, then=then or "stable"))
    return tuple(legs)


def _then(cell: str) -> Then:
    if (then := _THEN.get(cells.plain(cell))) is None:
        raise BadInput(f"{cell!r} has no meaning here; write stay, stable or leave")
    return then


def _train(edit: Edit, cell: str) -> str:
    if (train := edit.train_names.find(cell)) not in edit.trains:
        raise BadInput(f"train {cell} is removed; delete this row")
    return train


def _call(edit: Edit, train: str, start: int, cell: str) -> int:
    """The index of the call that `B` or `B #2` names. A plain `B` is the first from `start`."""
    name, visit = cells.read_visit(cell)
    station = edit.station_names.find(name)
    found = [i for i, call in enumerate(edit.trains[train].calls) if call.station == station]
    found = found[visit - 1 : visit] if visit else [index for index in found if index >= start]
    if not found:
        raise BadInput(f"train {train} does not call at {cell} there; check the station")
    return found[0]


def edit_connections(edit: Edit, rows: list[Row]) -> None:
    known = {(c.feeder, c.feeder_call, c.onward, c.onward_call): c for c in edit.connections}
    for row in rows:
        if {row["feeder"], row["onward"]} & edit.left_out:
            continue
        feeder, onward = (edit.needed(row, c, partial(_train, edit)) for c in ("feeder", "onward"))
        if not (feeder and onward):
            continue
        arrives = edit.needed(row, "station", partial(_call, edit, feeder, 0))
        column = "onward_station" if row["onward_station"] else "station"
        departs = edit.needed(row, column, partial(_call, edit, onward, 0))
        if arrives is None or departs is None:
            continue
        key = feeder, arrives, onward, departs
        usual = known[key].change if key in known else _USUAL_CHANGE
        change = edit.cell(row, "change", partial(cells.read_whole, most=DAY), usual)
        if is_removed(edit, row):
            known.pop(key, None)
        elif key not in known or known[key].change != change:
            known[key] = Connection(*key, change)
            edit.changed["connections", key] = row
    if rows:
        edit.connections = list(known.values())
