"""`hullrel run`, the main job: the reliability of every limit state of a study."""
