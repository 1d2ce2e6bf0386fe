"""Every command as a function. The command line calls these, so the two cannot differ."""
