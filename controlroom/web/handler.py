"""Django's ASGI handler, as this application needs it."""

from typing import IO, Any

from asgiref.sync import sync_to_async
from django.core.handlers.asgi import ASGIHandler
from django.http import HttpRequest, HttpResponseBase

from controlroom.web import errors


class Handler(ASGIHandler):
    def load_middleware(self, is_async: bool = False) -> None:
        """Every view is synchronous. The other chain goes back to the event loop at each step."""
        super().load_middleware(is_async=False)

    async def get_response_async(self, request: HttpRequest) -> HttpResponseBase:
        return await sync_to_async(self.get_response)(request)

    def create_request(self, scope: Any, body_file: IO[bytes]) -> Any:
        """Django takes any codec as a `charset`, even one such as zlib that encodes no text."""
        try:
            request, refusal = super().create_request(scope, body_file)
            if request and request.encoding:
                "text".encode(request.encoding)
        except (LookupError, ValueError):
            return None, errors.unreadable(scope)
        return request, refusal
