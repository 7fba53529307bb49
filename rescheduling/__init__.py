"""Trains: the railway, the day as it runs, and the ways to put it right."""
