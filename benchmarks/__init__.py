"""Measurements. docs/benchmarks.md holds their commands and their latest results."""
