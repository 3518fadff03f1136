"""Fits, crossovers and figures from a sweep's file."""
