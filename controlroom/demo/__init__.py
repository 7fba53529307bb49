"""The built-in railway: an invented line on which every feature can be shown."""
