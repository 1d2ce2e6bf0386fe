"""A study's limit states as capacities, and the way from those to a beta."""
