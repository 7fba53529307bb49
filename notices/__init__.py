"""Notices: what each order means for each train, carried to its cab and acknowledged."""
