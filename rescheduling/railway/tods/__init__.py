"""TODS, the operating data beside a GTFS feed: what of it belongs in the plan."""
