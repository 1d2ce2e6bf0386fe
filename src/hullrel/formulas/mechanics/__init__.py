"""Formulas that predict a pressure, from theory or from tests."""
