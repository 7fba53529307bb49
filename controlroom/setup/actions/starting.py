"""Holding a new railway back, starting it, and removing it."""

import datetime
from zoneinfo import ZoneInfo

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from controlroom.running.start import MORNING_PEAK
from controlroom.setup import store
from controlroom.setup.addresses import training_slug
from rescheduling.railway import actions
from rescheduling.railway.models import Railway
from rescheduling.railway.service_time import to_instant
from rescheduling.railway.text import Text, say


def hold_back(railway: Railway, date: datetime.date) -> None:
    """Stop a new railway's clock. The day that the tick opens for it is only a preview."""
    railway.anchor_railway, railway.speed = to_instant(MORNING_PEAK, date, railway.timezone), 0
    railway.save(update_fields=["anchor_railway", "speed"])


@transaction.atomic
def renew_preview(railway: Railway, date: datetime.date) -> None:
    """If it has not started, let the tick open its day again from the newest version."""
    if store.is_unstarted(stored := _locked(railway)):
        hold_back(stored, date)
        drop_preview(stored)


@transaction.atomic
def drop_preview(railway: Railway) -> None:
    if store.is_unstarted(_locked(railway)) and (last := railway.days.order_by("pk").last()):
        railway.days.all().delete()
        # A railway's last day tells which patterns and demand the desks were handed. Without an
        # empty one in its place, the file's would be handed over again, on top of later edits.
        same = {"date": last.date, "plan_id": last.plan_id, "timezone": last.timezone}
        railway.days.create(**same, simulation=1, finished=True)


def go_live(railway: Railway) -> None:
    today = timezone.localdate(timezone=ZoneInfo(railway.timezone))
    actions.plan_for(railway, today)
    with transaction.atomic():
        stored = _locked(railway)
        if stored.simulated:
            raise actions.Refused(
                Text("A simulation never goes live.", "模擬運転の線区は実運用にできません。")
            )
        if store.is_unstarted(stored):
            drop_preview(railway)
            actions.go_live(railway)


def simulate(railway: Railway, by: User, date: datetime.date, at: int) -> Railway:
    """Start a simulation afresh. A railway that is live, or may yet be, gets a training copy."""
    actions.plan_for(railway, date)
    # In one transaction, so that no tick finds a new copy live and opens a real day for it.
    with transaction.atomic():
        simulated = railway if _locked(railway).simulated else _training_copy(railway, by)
        actions.simulate(simulated, to_instant(at, date, simulated.timezone))
    return simulated


@transaction.atomic
def remove(railway: Railway) -> None:
    if not store.is_removable(_locked(railway)):
        raise actions.Refused(
            Text(
                "This railway cannot be removed: it has run live, or it is the demo's own.",
                "実運用の記録がある線区とデモの線区は削除できません。",
            )
        )
    railway.delete()


def _training_copy(railway: Railway, by: User) -> Railway:
    slug = training_slug(railway.slug)
    there = Railway.objects.select_for_update().filter(slug=slug).first()
    if there and not (there.simulated and store.administers(by, there)):
        raise actions.Refused(
            say(
                "The simulation would replace /{slug}/, which is not a simulation that you "
                "administer. Ask its administrator to remove it, or to give you that role.",
                "模擬運転に使う /{slug}/ は、あなたが管理する模擬運転ではありません。"
                "その管理者に削除か役割の変更を依頼してください。",
                slug=slug,
            )
        )
    return actions.copy_railway(railway, slug)


def _locked(railway: Railway) -> Railway:
    return Railway.objects.select_for_update().get(pk=railway.pk)
