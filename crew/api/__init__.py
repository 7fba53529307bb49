"""The API behind the crew desk and the handheld."""
