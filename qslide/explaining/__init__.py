"""A run followed step by step: its trace, and the page that plays it."""
