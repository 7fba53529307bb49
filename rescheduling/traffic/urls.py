"""The desk and the traffic API."""

from django.urls import path

from rescheduling.traffic import views
from rescheduling.traffic.api import jobs, reads, writes

RAILWAY = "api/v1/railways/<slug:railway>/"
DAY = f"{RAILWAY}days/<str:date>/"

app_name = "traffic"
urlpatterns = [
    path(f"{RAILWAY}days/", reads.Days.as_view(), name="days"),
    path(DAY, reads.DayFile.as_view(), name="day-file"),
    path(f"{DAY}timetable/", reads.Timetable.as_view(), name="timetable"),
    path(f"{DAY}forecast/", reads.Snapshot.as_view(), name="forecast"),
    path(f"{DAY}calls/<int:call>/", reads.Call.as_view(), name="call"),
    path(f"{DAY}log/", reads.Log.as_view(), name="log"),
    path(f"{DAY}table.csv", reads.Table.as_view(), name="table"),
    path(f"{DAY}bulletins/<slug:source>/", reads.Bulletin.as_view(), name="bulletin"),
    path(f"{DAY}jobs/<int:job>/", jobs.OneJob.as_view(), name="job"),
    path(f"{DAY}decisions/", writes.Decisions.as_view(), name="decisions"),
    path(f"{DAY}previews/", writes.Previews.as_view(), name="previews"),
    path(f"{DAY}reports/", writes.Reports.as_view(), name="reports"),
    path("<slug:railway>/desk/", views.desk, name="desk"),
    path("<slug:railway>/diagram/", views.diagram, name="diagram"),
    path("<slug:railway>/diagram.svg", views.diagram, {"as_file": True}, name="diagram-svg"),
    path("<slug:railway>/days/<str:date>/orders/", views.order_sheet, name="order-sheet"),
]
