"""The traffic API."""
