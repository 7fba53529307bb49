"""What a person or a program is told when a request fails."""

import sys
from collections.abc import Mapping
from datetime import timedelta
from io import BytesIO
from typing import Any

from django.conf import settings
from django.core.exceptions import DisallowedHost
from django.core.handlers.asgi import ASGIRequest
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import get_language, get_language_from_request, override
from msgspec.structs import asdict

from controlroom.monitoring.outages import server_behind
from controlroom.web import preferences
from rescheduling.railway.limits import size
from rescheduling.railway.text import Text, listed, say

_TEMPLATE = "controlroom/error.html"
_UNUSABLE = Text("This request cannot be used", "このリクエストは処理できません")


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = Text(
        "If the address is right, its host name may be missing from CONTROLROOM_ALLOWED_HOSTS.",
        "アドレスが正しい場合は、ホスト名が CONTROLROOM_ALLOWED_HOSTS にあるか確認してください。",
    )
    if not isinstance(exception, DisallowedHost):
        advice = Text(
            "It is malformed, or holds too much. Nothing was changed.",
            "形式が正しくないか、内容が多すぎます。変更は行われていません。",
        )
    return _answer(request, 400, _UNUSABLE, advice, bare=True)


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
    response = _answer(request, 429, heading, advice)
    response["Retry-After"] = settings.AXES_COOLOFF_TIME // timedelta(seconds=1)
    return response


def too_large(scope: Mapping[str, Any], largest: int) -> HttpResponse:
    """For a request whose body has not been read, and so has been through no middleware."""
    advice = say(
        "At most {most} can be sent here. Nothing was changed.",
        "ここに送信できるのは {most} までです。変更は行われていません。",
        most=size(largest),
    )
    heading = Text("That is too large to send", "送信するデータが大きすぎます")
    response = _turn_away(_unread(scope), 413, heading, advice)
    response["Content-Length"], response["Connection"] = len(response.content), "close"
    return response


def unreadable(scope: Mapping[str, Any]) -> HttpResponse:
    advice = Text(
        "Its Content-Type cannot be read. Send UTF-8.",
        "Content-Type を解釈できません。UTF-8 で送ってください。",
    )
    return _turn_away(_unread(scope), 400, _UNUSABLE, advice)


def _unread(scope: Mapping[str, Any]) -> HttpRequest:
    """Enough of a request to choose the language and the theme of its answer."""
    headers = [each for each in scope["headers"] if each[0] in (b"accept-language", b"cookie")]
    return ASGIRequest({"method": "GET", "path": scope["path"], "headers": headers}, BytesIO())


def too_many(request: HttpRequest, seconds: int) -> HttpResponse:
    advice = say(
        "Nothing was changed. Try again in {seconds} s.",
        "変更は行われていません。{seconds}秒後にやり直してください。",
        seconds=seconds,
    )
    response = _turn_away(request, 429, Text("Too many requests", "リクエストが多すぎます"), advice)
    response["Retry-After"] = seconds
    return response


def unstorable(request: HttpRequest) -> HttpResponse:
    advice = Text(
        "The address holds a NUL character. Take it out.",
        "アドレスに NUL 文字が含まれています。取り除いてください。",
    )
    return _turn_away(request, 400, _UNUSABLE, advice)


def not_local(request: HttpRequest) -> HttpResponse:
    advice = Text(
        "The demo asks for no password, so it opens only at localhost, with no proxy between. "
        "For other machines, use controlroom serve --simulate.",
        "デモはパスワードがないため、プロキシを通さない localhost からのみ利用できます。"
        "他の端末から使う場合は controlroom serve --simulate を使ってください。",
    )
    heading = Text("The demo is for this machine only", "デモはこのマシン専用です")
    return _turn_away(request, 403, heading, advice)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = Text(
        "Check the address. If it is a railway's page, you may have no role on that railway.",
        "アドレスを確認してください。線区のページの場合、その線区での役割がない可能性があります。",
    )
    return _answer(request, 404, Text("No such page", "ページが見つかりません"), advice)


def server_error(request: HttpRequest) -> HttpResponse:
    if server_behind(sys.exception()):
        return _unavailable(request)
    advice = Text(
        "Check whether your last change was stored before you repeat it. "
        "The server's log has the cause.",
        "直前の操作が登録されたかを確認してから、やり直してください。原因はサーバーのログにあります。",
    )
    heading = Text("The server failed", "サーバーでエラーが発生しました")
    return _answer(request, 500, heading, advice, bare=True)


def _unavailable(request: HttpRequest) -> HttpResponse:
    heading = Text(
        "The database or Redis does not answer", "データベースまたは Redis が応答しません"
    )
    advice = Text(
        "Try again in a moment. If this goes on, tell an administrator.",
        "少し待ってからやり直してください。続く場合は管理者に連絡してください。",
    )
    response = _turn_away(request, 503, heading, advice)
    response["Retry-After"] = 2
    return response


def _turn_away(request: HttpRequest, status: int, heading: Text, advice: Text) -> HttpResponse:
    """Cheap, and in need of no middleware. The API's answer is like any other of its refusals."""
    language = get_language_from_request(request)
    if request.path.startswith("/api/"):
        reason = listed([heading, advice], ". ", "。")
        body = {"detail": reason.in_language(language), "reason": asdict(reason)}
        return JsonResponse(body, status=status)
    with override(language):
        return _answer(request, status, heading, advice, bare=True)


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
