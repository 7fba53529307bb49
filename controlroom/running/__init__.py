"""Running the whole system: its processes, their supervisor, and the steps before they start."""
