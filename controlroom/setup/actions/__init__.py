"""Everything that set-up writes."""
