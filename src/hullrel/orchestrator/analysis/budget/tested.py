"""Test pressure over prediction, on the collapse tests that ship with hullrel.

`hullrel validate` on the starter table `welded-tests` gives these figures.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tested:
    count: int
    mean: float
    cov: float


# Over the median prediction with [fabrication]. Shapes and stresses have causes of their own, so
# this is the scatter that is left with them taken in.
FE_AS_BUILT = Tested(35, 1.31, 0.21)
# The tests within a formula's range. They are of framed cylinders that failed in any mode, so
# they say nothing of a formula for one mode.
FORMULAS = {"cho": Tested(7, 0.942, 0.082)}
