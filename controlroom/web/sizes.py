"""How large a request's body may be. Django would store the whole of it before looking."""

from typing import Any

from django.conf import settings
from django.urls import Resolver404, resolve

from controlroom.feeds.message import LARGEST as LARGEST_MESSAGE
from controlroom.setup.forms import LARGEST_MB as LARGEST_TIMETABLE_MB
from controlroom.web import errors
from rescheduling.traffic.api.base import LARGEST_UPLOAD

_WRAPPING = 1 << 16  # what a form adds to its file

UPLOADS = {
    "setup:new": LARGEST_TIMETABLE_MB << 20,
    "setup:files": LARGEST_TIMETABLE_MB << 20,
    "workbook:import": LARGEST_UPLOAD,
    "passengers:demand": LARGEST_UPLOAD,
    "punctuality:records": LARGEST_UPLOAD,
    "shunting:sheet": LARGEST_UPLOAD,
    "feeds:incoming": LARGEST_MESSAGE,
}


def largest_body(method: str, path: str) -> int:
    usual: int = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    try:
        file = UPLOADS.get(resolve(path).view_name) if method == "POST" else None
    except Resolver404:
        return usual
    return file + _WRAPPING if file else usual


def is_too_large(size: int, method: str, path: str) -> bool:
    """The route is looked up only for a body that few routes take."""
    return size > settings.DATA_UPLOAD_MAX_MEMORY_SIZE and size > largest_body(method, path)


def bounded(inner: Any) -> Any:
    """An ASGI application that answers 413 as soon as a body is known to be too large."""

    async def application(scope: dict[str, Any], receive: Any, send: Any) -> None:
        route, received = (scope["method"], scope["path"]), 0

        async def refuse() -> None:
            answer = errors.too_large(scope, largest_body(*route))
            headers = [(name.lower().encode(), value.encode()) for name, value in answer.items()]
            await send({"type": "http.response.start", "status": 413, "headers": headers})
            await send({"type": "http.response.body", "body": answer.content})

        async def counted() -> Any:
            nonlocal received
            event = await receive()
            received += len(event.get("body", b""))
            if not is_too_large(received, *route):
                return event
            await refuse()
            return {"type": "http.disconnect"}  # Django drops the request, and says nothing

        declared = dict(scope["headers"]).get(b"content-length", b"")
        if declared.isdigit() and is_too_large(int(declared[:20]), *route):
            await refuse()
        else:
            await inner(scope, counted, send)

    return application
