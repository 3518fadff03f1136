"""Users' own functions: algorithms, problems, and the files that they come from."""
