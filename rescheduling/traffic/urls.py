"""The desk and the traffic API."""

from django.urls import path

from rescheduling.traffic import views
from rescheduling.traffic.api import reads, writes

_DAYS = "api/v1/railways/<slug:railway>/days/"
_DAY = f"{_DAYS}<str:date>/"

app_name = "traffic"
urlpatterns = [
    path(_DAYS, reads.Days.as_view(), name="days"),
    path(_DAY, reads.DayFile.as_view(), name="day-file"),
    path(f"{_DAY}timetable/", reads.Timetable.as_view(), name="timetable"),
    path(f"{_DAY}forecast/", reads.Snapshot.as_view(), name="forecast"),
    path(f"{_DAY}calls/<int:call>/", reads.Call.as_view(), name="call"),
    path(f"{_DAY}log/", reads.Log.as_view(), name="log"),
    path(f"{_DAY}table.csv", reads.Table.as_view(), name="table"),
    path(f"{_DAY}decisions/", writes.Decisions.as_view(), name="decisions"),
    path(f"{_DAY}previews/", writes.Previews.as_view(), name="previews"),
    path(f"{_DAY}reports/", writes.Reports.as_view(), name="reports"),
    path("<slug:railway>/desk/", views.desk, name="desk"),
    path("<slug:railway>/days/<str:date>/orders/", views.order_sheet, name="order-sheet"),
]
