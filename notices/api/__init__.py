"""The API of notices and terminals."""
