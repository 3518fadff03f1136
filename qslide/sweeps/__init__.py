"""Grids of runs, kept in a file that can be resumed."""
