"""What the command line asked for, as the supervisor hands it to the preparation."""

import datetime

from msgspec import Struct

from rescheduling.railway.service_time import HOUR, MINUTE

MORNING_PEAK = 7 * HOUR + 45 * MINUTE


class Start(Struct, frozen=True):
    demo: bool = False
    simulate: bool = False
    join: bool = False  # another machine has prepared the installation, and runs its beat
    timetable: str | None = None
    routes: tuple[str, ...] = ()
    diagram: str = ""
    date: datetime.date | None = None
    at: int | None = None  # service time
    railway: str | None = None  # the slug to store the timetable under
