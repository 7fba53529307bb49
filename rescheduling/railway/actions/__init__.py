"""Everything that writes to the railway's tables."""

from rescheduling.railway.actions.clock import go_live, set_clock, simulate
from rescheduling.railway.actions.people import (
    Refused,
    add_owner,
    add_user,
    give_role,
    make_token,
    new_password,
    remove_role,
    reset_password,
    revoke_token,
)
from rescheduling.railway.actions.timetables import (
    add_built_in,
    copy_railway,
    correct,
    forget_corrections,
    import_timetable,
    plan_for,
)

__all__ = [
    "Refused",
    "add_built_in",
    "add_owner",
    "add_user",
    "copy_railway",
    "correct",
    "forget_corrections",
    "give_role",
    "go_live",
    "import_timetable",
    "make_token",
    "new_password",
    "plan_for",
    "remove_role",
    "reset_password",
    "revoke_token",
    "set_clock",
    "simulate",
]
