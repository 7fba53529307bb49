"""Faults in what a user gave us."""


class BadInput(Exception):
    """A file or an argument cannot be used. The message names the file, the place and the cure."""
