"""The passenger desk, a frame that scripts fill."""

from rescheduling.traffic.views import frame

desk = frame("passengers/desk.html")
