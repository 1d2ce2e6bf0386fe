"""`hullrel campaign`: many FE analyses, into one table."""
