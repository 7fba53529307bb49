"""The page of live feeds."""

from django.urls import path

from rescheduling.traffic.views import frame

app_name = "feeds"
urlpatterns = [path("<slug:railway>/feeds/", frame("controlroom/page.html"), name="page")]
