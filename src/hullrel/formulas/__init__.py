"""Closed-form capacities in mm and MPa, vectorised over samples. `library.MODELS` lists them."""
