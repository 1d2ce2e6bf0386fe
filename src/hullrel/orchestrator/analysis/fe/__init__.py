"""A study's hull as FE cases, and their pressures as a capacity."""
