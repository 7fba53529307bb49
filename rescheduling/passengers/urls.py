"""The page and the API of passengers."""

from django.urls import path

from rescheduling.passengers import api, views
from rescheduling.traffic.urls import DAY

app_name = "passengers"
urlpatterns = [
    path(f"{DAY}passengers/", api.Passengers.as_view(), name="passengers"),
    path(f"{DAY}provisional/", api.Provisional.as_view(), name="provisional"),
    path(f"{DAY}connections/", api.Connections.as_view(), name="connections"),
    path(f"{DAY}passenger-settings/", api.PassengerSettings.as_view(), name="settings"),
    path(f"{DAY}demand/", api.Demand.as_view(), name="demand"),
    path("<slug:railway>/passengers/", views.desk, name="desk"),
]
