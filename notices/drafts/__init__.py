"""What the crews must be told.

Drafts come from the difference between the working timetable and the plan, not from the orders one
by one. A new kind of order therefore needs no code here, and withdrawals need none either.
"""

from collections.abc import Container

from notices.announcements import announcement_drafts
from notices.drafts.incidents import incident_drafts
from notices.drafts.running import running_drafts
from notices.drafts.workings import working_drafts
from notices.wording import Draft
from rescheduling.traffic.forecast import Forecast


def list_drafts(day: Forecast, told: Container[str] = ()) -> list[Draft]:
    """`told` holds the keys of the notices that crews have already been given."""
    return [
        *working_drafts(day),
        *running_drafts(day),
        *incident_drafts(day, told),
        *announcement_drafts(day, told),
    ]
