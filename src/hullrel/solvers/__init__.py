"""Finite-element solvers behind one protocol. These names are all that a plug-in solver needs."""

from hullrel.solvers.protocol import Case, Outcome, Solver

__all__ = ["Case", "Outcome", "Solver"]
