"""The work behind each command: FE runs and their store, and the analyses that are built on them."""
