"""Finding where a path loses its stability, and the branch that leaves it there."""
