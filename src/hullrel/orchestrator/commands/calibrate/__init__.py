"""`hullrel calibrate`: safety factors for a family of designs."""
