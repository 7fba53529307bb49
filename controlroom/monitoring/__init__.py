"""What an operator sees of a running system: its health, its figures and its log."""
