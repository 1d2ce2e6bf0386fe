"""The page of `hullrel run`."""
