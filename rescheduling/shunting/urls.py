"""The page and the API of station shunting."""

from django.urls import path

from rescheduling.shunting import api, views
from rescheduling.traffic.urls import DAY

app_name = "shunting"
urlpatterns = [
    path(f"{DAY}stations/", api.Stations.as_view(), name="stations"),
    path(f"{DAY}shunting/", api.StationDesk.as_view(), name="shunting"),
    path(f"{DAY}shunting/patterns/", api.PatternLists.as_view(), name="patterns"),
    path(f"{DAY}shunting/patterns.csv", api.PatternSheet.as_view(), name="sheet"),
    path("<slug:railway>/station/", views.desk, name="desk"),
]
