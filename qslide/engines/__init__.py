"""Engines: prepare, iterate j times, measure, check."""
