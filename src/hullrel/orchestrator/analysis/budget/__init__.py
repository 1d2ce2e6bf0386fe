"""The budget: what beta would be for each cause of doubt."""
