"""Hardening laws: one module each. `schema/material.py` has the table that gives each its key."""
