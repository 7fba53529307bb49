"""The WebSocket of terminals, which sign in by themselves."""

from django.urls import URLPattern, path

from notices.consumers import Link

websocket_urlpatterns: list[URLPattern] = [path("ws/<slug:railway>/terminal/", Link.as_asgi())]
