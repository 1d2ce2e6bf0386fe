"""One file for each way to estimate pf. `library.METHODS` lists them."""
