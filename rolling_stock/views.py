"""The depot's pages. They are frames that scripts fill."""

from rescheduling.traffic.views import frame

monitor = frame("rolling_stock/monitor.html")
roster = frame("rolling_stock/roster.html")
