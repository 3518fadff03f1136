"""Measurements for the docs. Run `python -m benchmarks`, or name the ones that you want."""
