"""The rounds of the nested search and of the walk: their laws, circuits and parameters."""
