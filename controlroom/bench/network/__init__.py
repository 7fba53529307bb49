"""Many railways on one installation, with their desks, cabs and feeds: parts of two benchmarks."""
