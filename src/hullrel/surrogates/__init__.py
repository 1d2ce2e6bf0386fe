"""Gaussian-process response surfaces, and active learning of a costly limit state."""
