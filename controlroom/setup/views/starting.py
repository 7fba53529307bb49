"""The last step: going live or simulating. Also the way back, by removing the railway."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import get_language
from django.views.decorators.http import require_POST

from controlroom.setup.actions import starting
from controlroom.setup.forms import SimulationForm
from controlroom.setup.views.line import show
from controlroom.web.account import tell
from rescheduling.railway import access, actions
from rescheduling.railway.errors import BadInput
from rescheduling.railway.japanese import in_both
from rescheduling.railway.models import Membership
from rescheduling.railway.text import Text, say


@require_POST
@access.page("administer")
def go_live(request: HttpRequest, membership: Membership) -> HttpResponse:
    try:
        starting.go_live(membership.railway)
    except actions.Refused as refusal:
        tell(request, refusal.reason, messages.ERROR)
    except BadInput as error:
        reason = say(
            "A live railway needs trains today. Send a newer timetable, or simulate. {error}",
            "実運用には本日の列車が必要です。新しい時刻表を送るか、模擬運転にしてください。{error}",
            error=in_both(str(error)),
        )
        tell(request, reason, messages.ERROR)
    else:
        return redirect("traffic:desk", membership.railway.slug)
    return redirect("setup:page", membership.railway.slug)


@require_POST
@access.page("administer")
def simulate(request: HttpRequest, membership: Membership) -> HttpResponse:
    form = SimulationForm(request.POST)
    if form.is_valid():
        date, at = form.cleaned_data["date"], form.seconds()
        try:
            simulated = starting.simulate(membership.railway, membership.user, date, at)
        except actions.Refused as refusal:
            tell(request, refusal.reason, messages.ERROR)
        except BadInput as error:
            form.add_error("date", in_both(str(error)).in_language(get_language()))
        else:
            return redirect("traffic:desk", simulated.slug)
    back = reverse("setup:page", args=[membership.railway.slug])
    return show(request, membership, simulation=form, back=back)


@require_POST
@access.page("administer")
def remove(request: HttpRequest, membership: Membership) -> HttpResponse:
    railway = membership.railway
    try:
        if "sure" not in request.POST:
            raise actions.Refused(Text("Tick the box first.", "確認欄にチェックしてください。"))
        starting.remove(railway)
    except actions.Refused as refusal:
        tell(request, refusal.reason, messages.ERROR)
        return redirect("setup:files", railway.slug)
    tell(request, say("/{slug}/ is removed.", "/{slug}/ を削除しました。", slug=railway.slug))
    return redirect("railways")
