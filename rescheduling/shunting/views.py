"""The station desk, a frame that scripts fill."""

from rescheduling.traffic.views import frame

desk = frame("shunting/desk.html")
