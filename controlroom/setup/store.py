"""Where a railway stands in its set-up, and who may do what to it."""

import datetime

from django.conf import settings
from django.contrib.auth.models import User

from controlroom.setup.addresses import TRAINING
from controlroom.web.role_picker import DEMO_SLUG
from rescheduling.railway.models import Railway
from rescheduling.railway.plan import Plan
from rescheduling.railway.roles import Role


def may_add_railway(user: User) -> bool:
    administers = user.memberships.filter(role=Role.ADMINISTRATOR)
    return user.is_active and (user.is_superuser or administers.exists())


def administers(user: User, railway: Railway) -> bool:
    own = railway.memberships.filter(user=user, user__is_active=True)
    return own.filter(role=Role.ADMINISTRATOR).exists()


def is_unstarted(railway: Railway) -> bool:
    """Until it goes live its clock stands still, which a live railway's never does."""
    return not railway.simulated and railway.speed == 0


def is_removable(railway: Railway) -> bool:
    """The log of a real day is a record, and is never deleted."""
    if settings.DEMO and railway.slug == DEMO_SLUG:
        return False
    return is_unstarted(railway) or not railway.days.filter(simulation=0).exists()


def newest_plan(railway: Railway) -> Plan:
    """The newest version's plan for the date that it was imported for."""
    return railway.timetables.latest().plans.earliest("pk").plan


def next_new_day(railway: Railway) -> datetime.date:
    """The first real day that has not begun, and so will take the newest version."""
    today = railway.now().date()
    begun = railway.days.filter(simulation=0, date=today).exists()
    return today + datetime.timedelta(days=begun)


def original_of(copy: Railway, user: User) -> Railway | None:
    """The railway that a training copy was made from, if the user administers it."""
    if not (copy.simulated and copy.slug.endswith(TRAINING)):
        return None
    original = Railway.objects.filter(slug=copy.slug.removesuffix(TRAINING)).first()
    return original if original and administers(user, original) else None
