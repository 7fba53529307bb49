"""Everything that writes a day."""

from rescheduling.traffic.actions.days import locked, roll_over
from rescheduling.traffic.actions.entries import append, record, record_fact, report, submit
from rescheduling.traffic.actions.publishing import refresh, refresh_soon, store_forecast

__all__ = [
    "append",
    "locked",
    "record",
    "record_fact",
    "refresh",
    "refresh_soon",
    "report",
    "roll_over",
    "store_forecast",
    "submit",
]
