"""Frequency moments over sliding windows."""
