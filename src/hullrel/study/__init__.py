"""The study file: its schema, and the hull and variables that are built from it."""
