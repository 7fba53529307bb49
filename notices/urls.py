"""The pages and the API of notices."""

from django.urls import path

from notices import views
from notices.api import notices, terminals
from rescheduling.traffic.urls import DAY, RAILWAY

app_name = "notices"
urlpatterns = [
    path(f"{DAY}notices/", notices.Notices.as_view(), name="notices"),
    path(f"{DAY}notices.csv", notices.Table.as_view(), name="table"),
    path(f"{DAY}notices/<int:number>/relays/", notices.Relays.as_view(), name="relays"),
    path(f"{DAY}announcement-drafts/", notices.Suggestions.as_view(), name="drafts"),
    path(f"{DAY}link-failures/", notices.LinkFailures.as_view(), name="link-failures"),
    path(f"{RAILWAY}terminals/", terminals.Terminals.as_view(), name="register"),
    path(f"{RAILWAY}terminals/<int:terminal>/", terminals.OneTerminal.as_view(), name="terminal"),
    path("<slug:railway>/notices/", views.monitor, name="monitor"),
    path("<slug:railway>/days/<str:date>/notices/<int:number>/", views.slip, name="slip"),
    path("<slug:railway>/terminals/", views.terminals, name="terminals"),
    path("<slug:railway>/cabs/", views.choose_cab, name="choose-cab"),
    path("<slug:railway>/cab/", views.cab, name="cab"),
    path("<slug:railway>/display/", views.display, name="display"),
]
