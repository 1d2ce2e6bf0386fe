"""Random variables, and methods that estimate the probability that a function of them is zero or less."""
