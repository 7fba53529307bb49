"""The crew office's desk and the handheld. They are frames that scripts fill."""

from rescheduling.traffic.views import frame

desk = frame("crew/desk.html")
handheld = frame("crew/handheld.html", "carry")
