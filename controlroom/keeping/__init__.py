"""Backups, upgrades and the archive of old days."""
