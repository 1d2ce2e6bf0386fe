"""Reading and checking what users write: study files, tables, units and expressions."""
