"""Searches with an unknown number of marked items, on any engine."""
