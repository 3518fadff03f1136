"""What every algorithm stands on: the counted input, the workspace meter and the result."""
