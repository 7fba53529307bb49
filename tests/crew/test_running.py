"""The whole system: beat, the worker and the simulated crews."""

import time

from controlroom.bench.dispatcher import Dispatcher
from controlroom.running.system import started


def eventually(look, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := look()):
        assert time.monotonic() < deadline
        time.sleep(0.2)
    return found


def test_simulated_crews_confirm_a_change_and_beat_fires_the_cycle():
    with started("demo") as system:
        office = Dispatcher(system)

        def cycles():
            return office.ask("days/today/bulletins/crew/")[1].get("view", {}).get("number", 0)

        def rows():
            return {row["id"]: row for row in office.ask("days/today/duties/")[1]["duties"]}

        eventually(lambda: rows()["DR1"]["where"]["status"] == "standing_by")
        office.give({"kind": "change_duties", "duties": [{"duty": "DR1", "legs": []}]})
        office.ask("simulation/", {"speed": 30})
        eventually(lambda: (rows()["DR1"]["told"] or {}).get("step") == "acknowledged")

        # With the clock stopped and no decision, only beat is left to ask.
        office.ask("simulation/", {"speed": 0})
        time.sleep(5)
        last = cycles()
        eventually(lambda: cycles() > last, seconds=45)
