"""The pages and the API of rolling stock."""

from django.urls import path

from rescheduling.traffic.urls import DAY
from rolling_stock import api, views

app_name = "rolling_stock"
urlpatterns = [
    path(f"{DAY}formations/", api.Formations.as_view(), name="formations"),
    path(f"{DAY}calls/<int:call>/onward/", api.ChangeSupport.as_view(), name="change-support"),
    path(f"{DAY}stock-repairs/", api.Repairs.as_view(), name="repairs"),
    path(f"{DAY}empty-moves/", api.EmptyMoves.as_view(), name="empty-moves"),
    path(f"{DAY}roster/", api.Roster.as_view(), name="grid"),
    path(f"{DAY}roster.xlsx", api.RosterWorkbook.as_view(), name="workbook"),
    path(f"{DAY}roster/returns/", api.Returns.as_view(), name="returns"),
    path("<slug:railway>/formations/", views.monitor, name="monitor"),
    path("<slug:railway>/roster/", views.roster, name="roster"),
]
