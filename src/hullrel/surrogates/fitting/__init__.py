"""Fitting smooth branches to runs. It knows nothing of probabilities of failure."""
