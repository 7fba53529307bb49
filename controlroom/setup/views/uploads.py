"""The first steps: send a file, follow its job, and choose from it."""

from pathlib import PurePath

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import get_language
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from controlroom.setup import addresses, store, summary
from controlroom.setup.actions import uploads
from controlroom.setup.forms import LARGEST_MB, TOO_LARGE, ChoiceForm, FileForm
from controlroom.setup.models import Upload
from controlroom.web.account import signed_in, tell
from rescheduling.railway import access
from rescheduling.railway.contents import Contents
from rescheduling.railway.models import Membership, Railway
from rescheduling.railway.text import Text, say

_FEW_ROUTES = 12  # a feed with more is seldom one control area, so none is ticked


@never_cache
def new_railway(request: HttpRequest) -> HttpResponse:
    if not store.may_add_railway(signed_in(request)):
        reason = Text(
            "Only an administrator can add a railway.", "線区を追加できるのは管理者です。"
        )
        raise PermissionDenied(reason.in_language(get_language()))
    return _take_file(request, None, "setup/new.html", {})


@never_cache
@access.page("administer")
def files(request: HttpRequest, membership: Membership) -> HttpResponse:
    railway = membership.railway
    context = {
        "membership": membership,
        "versions": railway.timetables.order_by("-version")[:10],
        "takes_effect": summary.takes_effect(railway),
        "removable": store.is_removable(railway),
    }
    return _take_file(request, railway, "setup/files.html", context)


@never_cache
def upload(request: HttpRequest, number: int) -> HttpResponse:
    """One address shows whichever step the upload has reached."""
    upload, membership = _own(request, number)
    if upload.state == Upload.State.DONE and membership:
        if membership.railway.timetables.count() > 1:
            words = {"name": upload.file_name, "when": summary.takes_effect(membership.railway)}
            tell(
                request,
                say("{name} is imported. {when}", "{name} を取り込みました。{when}", **words),
            )
        return redirect("setup:page", membership.railway.slug)
    posted, contents = request.method == "POST", upload.contents
    form = None
    if contents and not upload.working:
        initial = _first_choice(upload, contents)
        data = request.POST if posted and "stop" not in request.POST else None
        form = ChoiceForm(data, initial=initial, contents=contents, new=membership is None)
    if posted and not (form and form.errors):
        if "stop" in request.POST:
            uploads.stop(upload)
        elif form:
            slug = membership.railway.slug if membership else form.cleaned_data["slug"]
            uploads.choose(upload, slug, form.choice())
        elif not contents:
            uploads.look(upload)
        return redirect("setup:upload", number)
    context = {
        "upload": upload,
        "membership": membership,
        "contents": contents,
        "form": form,
        "problems": upload.error.in_language(get_language()).splitlines() if upload.error else [],
        "takes_effect": membership and summary.takes_effect(membership.railway),
    }
    return render(request, "setup/choose.html" if form else "setup/progress.html", context)


@never_cache
@require_safe
def progress(request: HttpRequest, number: int) -> JsonResponse:
    upload, _ = _own(request, number)
    return JsonResponse({"state": upload.state, "working": upload.working})


def _take_file(
    request: HttpRequest, railway: Railway | None, template: str, context: dict[str, object]
) -> HttpResponse:
    form = FileForm(request.POST, request.FILES) if request.method == "POST" else FileForm()
    if form.is_valid():
        file = form.cleaned_data["file"]
        upload = uploads.receive(signed_in(request), railway, file.name, file.read())
        return redirect("setup:upload", upload.pk)
    return render(
        request, template, context | {"form": form, "largest": LARGEST_MB, "too_large": TOO_LARGE}
    )


def _own(request: HttpRequest, number: int) -> tuple[Upload, Membership | None]:
    user = signed_in(request)
    upload = get_object_or_404(user.uploads.defer("content"), pk=number)
    uploads.settle(upload)
    if upload.railway is None:
        return upload, None
    return upload, access.require(user, upload.railway.slug, "administer")


def _first_choice(upload: Upload, contents: Contents) -> dict[str, object]:
    """What was chosen last time, or else for the railway's last version, or else is likely."""
    every = [route.id for route in contents.routes]
    if upload.step == Upload.Step.IMPORT:
        routes = upload.routes or every
        return {
            "routes": routes,
            "diagram": upload.diagram,
            "date": upload.date,
            "slug": upload.slug,
        }
    date = contents.usual_date or timezone.localdate()
    if (railway := upload.railway) is None:
        slug = addresses.suggest(PurePath(upload.file_name).stem)
        network = contents.format == "GTFS" and len(every) > _FEW_ROUTES
        return {"routes": [] if network else every, "date": date, "slug": slug}
    if not (railway.simulated or store.is_unstarted(railway)):
        date = store.next_new_day(railway)  # so that a file with no trains then is refused now
    last = railway.timetables.latest()
    names = {route.id: {route.id, route.name.en, route.name.ja} for route in contents.routes}
    routes = [route for route in every if not last.routes or names[route] & set(last.routes)]
    return {"routes": routes, "diagram": last.diagram, "date": date}
