"""Design formulas that come with no safety factor, and so with no allowable pressure."""
