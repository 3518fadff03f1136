"""What a user's function gains in qslide: a tape that can be searched."""
