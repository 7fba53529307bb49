"""Everything that writes crews' data."""
