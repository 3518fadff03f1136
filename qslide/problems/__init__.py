"""Query problems on their own values: no window, no ranks, and no limit on memory."""
