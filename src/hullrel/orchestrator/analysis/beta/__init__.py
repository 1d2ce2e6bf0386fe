"""The one way to a beta: the question, the checked estimate, and the answer."""
