"""The WebSockets that keep screens current."""

from django.urls import URLPattern

websocket_urlpatterns: list[URLPattern] = []
