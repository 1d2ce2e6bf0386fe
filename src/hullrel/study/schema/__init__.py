"""The keys of a study file, format 1. A spec is one of its TOML tables, checked."""
