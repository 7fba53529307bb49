"""The set-up pages."""
