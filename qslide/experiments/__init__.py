"""Comparisons, sweeps, plots and estimates."""
