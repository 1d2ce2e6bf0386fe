"""The pages of the commands that turn probabilities into decisions."""
