"""Drivers and conductors: their duties, where they are, warnings, repairs and the handheld."""
