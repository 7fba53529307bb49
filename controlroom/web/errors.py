"""What a person or a program is told when a request fails."""

from datetime import timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import get_language

from controlroom.web import preferences
from rescheduling.railway.text import Text, say

_TEMPLATE = "controlroom/error.html"


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = Text(
        "If the address is right, its host name may be missing from CONTROLROOM_ALLOWED_HOSTS.",
        "アドレスが正しい場合は、ホスト名が CONTROLROOM_ALLOWED_HOSTS にあるか確認してください。",
    )
    heading = Text("This request cannot be used", "このリクエストは処理できません")
    return _answer(request, 400, heading, advice, bare=True)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    reason = str(exception)
    advice = Text(
        f"{reason} The railway's administrator can change your role.".strip(),
        f"{reason}役割は線区の管理者が変更できます。",
    )
    return _answer(request, 403, Text("Not allowed", "権限がありません"), advice)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    advice = Text(
        "Nothing was changed. Go back, reload the page and try again. Cookies must be allowed.",
        "変更は行われていません。前のページを再読み込みしてやり直してください。Cookie が必要です。",
    )
    return _answer(request, 403, Text("The form has expired", "フォームの期限が切れました"), advice)


def locked_out(request: HttpRequest, *unused: object) -> HttpResponse:
    advice = say(
        "Wait {minutes} minutes, or ask your railway's administrator for a new password.",
        "{minutes} 分待つか、線区の管理者にパスワードの再発行を依頼してください。",
        minutes=settings.AXES_COOLOFF_TIME // timedelta(minutes=1),
    )
    heading = Text("Too many wrong passwords", "パスワードの誤りが続きました")
    return _answer(request, 429, heading, advice)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = Text(
        "Check the address. If it is a railway's page, you may have no role on that railway.",
        "アドレスを確認してください。線区のページの場合、その線区での役割がない可能性があります。",
    )
    return _answer(request, 404, Text("No such page", "ページが見つかりません"), advice)


def server_error(request: HttpRequest) -> HttpResponse:
    advice = Text(
        "Check whether your last change was stored before you repeat it. "
        "The server's log has the cause.",
        "直前の操作が登録されたかを確認してから、やり直してください。原因はサーバーのログにあります。",
    )
    heading = Text("The server failed", "サーバーでエラーが発生しました")
    return _answer(request, 500, heading, advice, bare=True)


def _answer(
    request: HttpRequest, status: int, heading: Text, advice: Text, *, bare: bool = False
) -> HttpResponse:
    """A bare page leaves out the user and the session, since the database may be what failed."""
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": heading.in_language(get_language())}, status=status)
    context = {"status": status, "heading": heading, "advice": advice}
    if bare:
        page = render_to_string(_TEMPLATE, context | preferences.context(request))
        return HttpResponse(page, status=status)
    return render(request, _TEMPLATE, context, status=status)
