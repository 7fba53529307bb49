"""Django's ASGI handler, as this application needs it."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import IO, Any

from asgiref.sync import sync_to_async
from django.core import signals
from django.core.exceptions import RequestAborted
from django.core.handlers.asgi import ASGIHandler, get_script_prefix
from django.db import connections
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.urls import set_script_prefix

from controlroom.web import errors

# So many that an order finds one free, however many desks wait for their turns.
_threads = ThreadPoolExecutor(1000, "request")


class Handler(ASGIHandler):
    """Every view is synchronous, so a request goes to one thread, once, and comes back answered.

    Django starts a thread for each, and crosses to it for every middleware and signal.
    """

    def load_middleware(self, is_async: bool = False) -> None:
        super().load_middleware(is_async=False)

    async def handle(self, scope: Any, receive: Any, send: Any) -> None:
        with suppress(RequestAborted):
            body = await self.read_body(receive)
            answer = sync_to_async(self._answer, thread_sensitive=False, executor=_threads)
            response = await answer(scope, body)
            try:
                await self.send_response(response, send)
            finally:
                if isinstance(response, HttpResponse):
                    # A view and its answer refer to each other, so they outlast the request.
                    response.content = b""
                else:
                    await sync_to_async(response.close)()

    def _answer(self, scope: Any, body: IO[bytes]) -> HttpResponseBase:
        with body:
            set_script_prefix(get_script_prefix(scope))
            signals.request_started.send(type(self), scope=scope)
            request, refusal = self.create_request(scope, body)
            response: HttpResponseBase = self.get_response(request) if request else refusal
        if isinstance(response, FileResponse):
            response.block_size = self.chunk_size
        if not response.streaming:
            response.close()
        connections.close_all()  # or every idle thread would keep SQLite's file and a cache of it
        return response

    def create_request(self, scope: Any, body_file: IO[bytes]) -> Any:
        """Django takes any codec as a `charset`, even one such as zlib that encodes no text."""
        try:
            request, refusal = super().create_request(scope, body_file)
            if request and request.encoding:
                "text".encode(request.encoding)
        except (LookupError, ValueError):
            return None, errors.unreadable(scope)
        return request, refusal
