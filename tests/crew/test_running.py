"""The whole system: beat, the worker and the simulated crews."""

import subprocess
import sys
import time

from controlroom.bench.dispatcher import Dispatcher
from controlroom.running.system import started

# Beat's own scheduler and entry, without the wait for its turn.
FIRE = """
from celery.beat import Scheduler
from controlroom.celery import app
beat = Scheduler(app)
assert beat.schedule["crew.cycle"].schedule.seconds == 30
beat.apply_async(beat.schedule["crew.cycle"])
"""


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
        last = None
        while last != (last := cycles()):
            time.sleep(2.5)  # a tick and a little
        environment = {**system.environment, "CONTROLROOM_DATA": str(system.folder)}
        subprocess.run([sys.executable, "-c", FIRE], env=environment, check=True, timeout=60)
        eventually(lambda: cycles() > last, seconds=10)
