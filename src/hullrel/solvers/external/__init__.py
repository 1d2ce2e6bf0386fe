"""What CalculiX and Abaqus share: the deck, the launch, and the reading of a result."""
