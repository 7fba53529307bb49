"""Which train goes first, and on which track."""
