"""Design rules: a characteristic pressure, and the allowable one."""
