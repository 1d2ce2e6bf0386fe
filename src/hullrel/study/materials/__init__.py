"""Named materials: a library of sourced values, and the distributions that follow from them."""
