"""Random variables, and the methods that give a probability of failure from them."""
