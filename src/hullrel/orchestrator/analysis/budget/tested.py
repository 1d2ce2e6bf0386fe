"""Test pressure over prediction, on the collapse tests that ship with hullrel.

`hullrel validate` on the starter table `welded-tests` gives these figures.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tested:
    count: int
    mean: float
    cov: float


# With --as-built, over the median prediction: for a study with [fabrication]. Each series scatters
# far less than this, but a new hull is a new series.
FE_AS_BUILT = Tested(35, 1.05, 0.315)
# Without it, the whole measured deviation is in one wave number, and there is no residual stress.
# Measured with version 1 of the built-in solver.
FE_AS_DRAWN = Tested(35, 1.31, 0.21)
# The tests within a formula's range. They are of framed cylinders that failed in any mode, so
# they say nothing of a formula for one mode.
FORMULAS = {"cho": Tested(7, 0.942, 0.082)}
