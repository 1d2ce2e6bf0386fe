"""One module or folder for each command. It asks `analysis`, and returns a typed result."""
