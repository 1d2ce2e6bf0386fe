"""The work behind each command: FE runs, the analyses built on them, and their results."""
