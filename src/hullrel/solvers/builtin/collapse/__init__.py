"""The imperfect, yielding hull, and the walk along its load path."""
