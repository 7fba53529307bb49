"""Benchmarks. Each module has `measure(subject)`, which runs the product's own code path."""
