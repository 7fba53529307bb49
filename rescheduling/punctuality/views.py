"""The punctuality page, a frame that scripts fill."""

from rescheduling.traffic.views import frame

desk = frame("punctuality/desk.html")
