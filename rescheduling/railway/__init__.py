"""The railway and its plan: what is known before the day begins."""
