"""Element distinctness in small space, on one window and on sliding ones."""
