"""Buckling past the proportional limit, by secant and tangent moduli."""
