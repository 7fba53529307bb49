"""The WebSockets that keep screens current."""

from django.urls import URLPattern, path

from rescheduling.traffic.consumers import Screen

websocket_urlpatterns: list[URLPattern] = [path("ws/<slug:railway>/", Screen.as_asgi())]
