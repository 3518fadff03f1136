"""Comparisons: every algorithm for a statistic on one input, and the verdict."""
