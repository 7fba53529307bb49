"""GTFS feeds."""

from rescheduling.railway.gtfs.reader import contents, find_feed, read, read_draft

__all__ = ["contents", "find_feed", "read", "read_draft"]
