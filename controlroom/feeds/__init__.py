"""Live feeds: GTFS-Realtime, in and out."""
