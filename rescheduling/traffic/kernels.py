"""The compiled loops over an event network."""

from typing import NamedTuple

import numpy as np
from numba import njit

from rescheduling.traffic.arrays import NEVER, Flags, Ints

FRESH, OPEN, DONE = 0, 1, 2


class Arcs(NamedTuple):
    """Arcs grouped by the event that waits: those of event e are `start[e]` to `start[e + 1]`."""

    start: Ints
    source: Ints  # negative for an arc that is not in use
    weight: Ints


class Windows(NamedTuple):
    """Spans of time in which an event cannot happen, or is slowed; grouped as arcs are."""

    start: Ints
    opens: Ints
    closes: Ints
    slowed: Ints  # 0 for a closure; else the running time of a train that sets out in the span


class Bounds(NamedTuple):
    floor: Ints
    ceiling: Ints
    fixed: Flags  # its time is a fact, and is its ceiling


class Search(NamedTuple):
    """A depth-first search that can stop at a cycle and go on once the cycle is mended."""

    state: Ints  # FRESH, OPEN or DONE, by event
    order: Ints  # the events that are done, each after all that it waits for
    path: Ints  # the open events, each waiting for the next
    path_arc: Ints  # the arc by which each waits
    progress: Ints  # how many roots, and how many events, are done


@njit(cache=True)
def group(keys: Ints, size: int, start: Ints, place: Ints) -> None:
    """Counting sort: fill in where each key's group starts, and the place of each item."""
    for key in keys:
        start[key + 1] += 1
    for key in range(size):
        start[key + 1] += start[key]
    for item in range(len(keys) - 1, -1, -1):
        start[keys[item] + 1] -= 1
        place[item] = start[keys[item] + 1]
    for key in range(size):
        start[key] = start[key + 1]
    start[size] = len(keys)


@njit(cache=True)
def sort_events(arcs: Arcs, roots: Ints, search: Search) -> int:
    """Extend the search's order. Return 0, or the length of a path that has run into itself."""
    state, order, path, path_arc, progress = search
    while progress[0] < len(roots):
        root, depth = roots[progress[0]], -1
        if state[root] == FRESH:
            state[root], path[0], path_arc[0], depth = OPEN, root, arcs.start[root], 0
        while depth >= 0:
            event, arc = path[depth], path_arc[depth]
            if arc == arcs.start[event + 1]:
                state[event], order[progress[1]] = DONE, event
                progress[1] += 1
                depth -= 1
                continue
            source = arcs.source[arc]
            if source < 0 or state[source] == DONE:
                path_arc[depth] += 1
            elif state[source] == OPEN:
                for step in range(depth + 1):
                    state[path[step]] = FRESH
                return depth + 1
            else:
                depth += 1
                state[source], path[depth], path_arc[depth] = OPEN, source, arcs.start[source]
        progress[0] += 1
    return 0


@njit(cache=True)
def longest_path(order: Ints, arcs: Arcs, windows: Windows, bounds: Bounds, time: Ints) -> None:
    """Fill in the earliest time of each event. `time` starts with the facts."""
    # Unsigned indexes spare Numba its test for negative ones, which is a third of the time.
    start, window_start = arcs.start.view(np.uint32), windows.start.view(np.uint32)
    for event in order.view(np.uint32):
        if bounds.fixed[event]:
            continue
        earliest = bounds.floor[event]
        for arc in range(start[event], start[event + 1]):
            source = arcs.source[arc]
            if source >= 0:
                earliest = max(earliest, time[np.uint32(source)] + arcs.weight[arc])
        for window in range(window_start[event], window_start[event + 1]):
            slowed = windows.slowed[window]
            # An arrival follows its own departure in the numbering.
            moment = time[event - 1] if slowed else earliest
            if windows.opens[window] <= moment < windows.closes[window]:
                earliest = max(earliest, moment + slowed if slowed else windows.closes[window])
        time[event] = min(earliest, bounds.ceiling[event])


@njit(cache=True)
def latest_times(order: Ints, arcs: Arcs, fixed: Flags, latest: Ints) -> None:
    """Work back from the facts in `latest` to the last moment at which each event can have been."""
    for step in range(len(order) - 1, -1, -1):
        event = order[step]
        if latest[event] < NEVER:
            for arc in range(arcs.start[event], arcs.start[event + 1]):
                source = arcs.source[arc]
                if source >= 0 and not fixed[source]:
                    latest[source] = min(latest[source], latest[event] - arcs.weight[arc])


def grouped(keys: Ints, size: int) -> tuple[Ints, Ints]:
    """Where each key's group starts, and each item's place. Items of one key keep their order."""
    start, place = np.zeros(size + 1, np.int32), np.empty(len(keys), np.int32)
    group(keys, size, start, place)
    return start, place


def new_search(done: Flags) -> Search:
    """A search in which the given events wait for nothing."""
    size, first = len(done), np.flatnonzero(done)
    order = np.empty(size, np.int32)
    order[: len(first)] = first
    state = np.where(done, DONE, FRESH).astype(np.int32)
    progress = np.array([0, len(first)], np.int32)
    return Search(state, order, np.empty(size, np.int32), np.empty(size, np.int32), progress)


def no_windows(size: int) -> Windows:
    empty = np.empty(0, np.int32)
    return Windows(np.zeros(size + 1, np.int32), empty, empty, empty)


def earliest_times(order: Ints, arcs: Arcs, windows: Windows, bounds: Bounds) -> Ints:
    time = np.where(bounds.fixed, bounds.ceiling, bounds.floor)
    longest_path(order, arcs, windows, bounds, time)
    return time
