"""The page and the API of punctuality."""

from django.urls import path

from rescheduling.punctuality import api, views
from rescheduling.traffic.urls import RAILWAY

app_name = "punctuality"
urlpatterns = [
    path(f"{RAILWAY}records/", api.Records.as_view(), name="records"),
    path(f"{RAILWAY}records/stop_visits.csv", api.StopVisits.as_view(), name="stop-visits"),
    path(f"{RAILWAY}punctuality/", api.Scores.as_view(), name="scores"),
    path(f"{RAILWAY}punctuality/ranking.csv", api.Ranking.as_view(), name="ranking"),
    path(f"{RAILWAY}punctuality/point/", api.PointDays.as_view(), name="point"),
    path(f"{RAILWAY}punctuality/spread/", api.PointSpread.as_view(), name="spread"),
    path("<slug:railway>/punctuality/", views.desk, name="desk"),
]
