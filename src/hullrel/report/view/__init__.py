"""What the reader can move: the hull in three dimensions, and the slider of depth."""
