"""From a study's keys, and one set of values, to a hull."""
