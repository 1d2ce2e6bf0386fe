"""The rules as Morandi (1994) reviews them. Each has been revised since."""
