"""A formula's steps with the numbers put in, taken from the code that computes its pressure."""
