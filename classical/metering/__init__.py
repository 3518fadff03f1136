"""This package measures the memory of a user's plain Python function, at each of its queries."""
