"""The recovery desk, a frame that scripts fill."""

from rescheduling.traffic.views import frame

desk = frame("recovery/desk.html")
