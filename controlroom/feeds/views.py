"""The page of live feeds."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST, require_safe

from controlroom.feeds import actions, store
from controlroom.feeds.forms import FeedForm
from controlroom.feeds.message import TITLES
from rescheduling.railway import access
from rescheduling.railway.models import Membership
from rescheduling.railway.text import Text

_SAVED = Text("Saved.", "保存しました。")
_REMOVED = Text("The feed has been removed.", "フィードを削除しました。")


@require_safe
@access.page("view")
def page(request: HttpRequest, membership: Membership) -> HttpResponse:
    return _render(request, membership)


@require_POST
@sensitive_post_parameters()
@access.page("administer")
def change_feed(request: HttpRequest, membership: Membership, kind: str) -> HttpResponse:
    railway = membership.railway
    if kind not in TITLES:
        raise Http404("There is no such feed.")
    if "remove" in request.POST:
        actions.remove_feed(railway, kind)
        return _back(request, membership, _REMOVED)
    form = FeedForm(kind, railway.feeds.filter(kind=kind).first(), request.POST)
    if not form.is_valid():
        return _render(request, membership, form)
    actions.set_feed(railway, kind, **form.cleaned_data)
    return _back(request, membership, _SAVED)


@require_POST
@access.page("administer")
def change_publication(request: HttpRequest, membership: Membership) -> HttpResponse:
    actions.open_publication(membership.railway, to_anyone="open" in request.POST)
    return _back(request, membership, _SAVED)


def _back(request: HttpRequest, membership: Membership, words: Text) -> HttpResponse:
    messages.success(request, words.in_language(get_language()))
    return redirect("feeds:page", membership.railway.slug)


def _render(
    request: HttpRequest, membership: Membership, refused: FeedForm | None = None
) -> HttpResponse:
    railway, now = membership.railway, membership.railway.now()
    stored = store.feeds_of(railway)

    def address(route: str, kind: str) -> str:
        return request.build_absolute_uri(reverse(f"feeds:{route}", args=(railway.slug, kind)))

    rows: list[dict[str, Any]] = []
    for kind, title in TITLES.items():
        feed = next((each for each in stored if each.kind == kind), None)
        health = store.health_of(feed, now) if feed else None
        form = refused if refused and refused.prefix == kind else FeedForm(kind, feed)
        due = health.next_try if health and not railway.simulated else None
        rows.append(
            {
                "kind": kind,
                "title": title,
                "health": health,
                "next_try": railway.clock_at(due) if due else None,
                "form": form if membership.may("administer") else None,
                "has_key": bool(feed and feed.key),
                "incoming": address("incoming", kind),
                "published": kind != "vehicle-positions" and address("published", kind),
            }
        )
    context = {
        "membership": membership,
        "rows": rows,
        "now": now,
        "alerts": [(each, each.is_active(now.timestamp())) for each in store.alerts_of(stored)],
        "is_open": store.is_open(railway.slug),
    }
    with timezone.override(railway.timezone):
        return render(request, "feeds/page.html", context, status=400 if refused else 200)
