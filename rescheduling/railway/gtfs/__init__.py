"""The reader for GTFS Schedule."""

from rescheduling.railway.gtfs.reader import find_feed, read_draft

__all__ = ["find_feed", "read_draft"]
