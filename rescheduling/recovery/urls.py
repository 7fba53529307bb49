"""The pages and the API of recovery."""

from django.urls import path

from rescheduling.recovery import api, views
from rescheduling.traffic.urls import DAY

app_name = "recovery"
urlpatterns = [
    path(f"{DAY}recovery/", api.Recovery.as_view(), name="search"),
    path(f"{DAY}recovery/first-part/", api.FirstPart.as_view(), name="first-part"),
    path(f"{DAY}recovery-patterns/", api.Patterns.as_view(), name="patterns"),
    path("<slug:railway>/recovery/", views.desk, name="desk"),
]
