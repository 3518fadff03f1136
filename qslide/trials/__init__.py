"""Whole circuits that look for a pair of equal values and are measured once, at the end."""
