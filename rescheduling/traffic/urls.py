"""The desk and the traffic API."""

from django.urls import URLPattern

app_name = "traffic"
urlpatterns: list[URLPattern] = []
