"""Results as one page of words, tables and figures, for the terminal and for HTML alike."""
