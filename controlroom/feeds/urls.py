"""The page of live feeds, and their API."""

from django.urls import path

from controlroom.feeds import api, views
from rescheduling.traffic.urls import RAILWAY

app_name = "feeds"
urlpatterns = [
    path(f"{RAILWAY}feeds/", api.Feeds.as_view(), name="health"),
    path(f"{RAILWAY}feeds/<slug:kind>/", api.Incoming.as_view(), name="incoming"),
    path(f"{RAILWAY}gtfs-realtime/<slug:kind>.pb", api.Published.as_view(), name="published"),
    path("<slug:railway>/feeds/", views.page, name="page"),
    path("<slug:railway>/feeds/publication/", views.change_publication, name="publication"),
    path("<slug:railway>/feeds/<slug:kind>/", views.change_feed, name="change"),
]
