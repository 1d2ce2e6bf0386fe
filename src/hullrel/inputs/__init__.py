"""Reading what users write: text, units, tables and expressions. It knows nothing of hulls."""
