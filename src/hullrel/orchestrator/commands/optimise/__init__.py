"""`hullrel optimise`: the lightest hull that meets a target beta."""
