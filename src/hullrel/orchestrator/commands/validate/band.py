"""The median and the 90 % band of a specimen's capacity, whose shape and stresses are random.

A capacity falls steadily with each of them, so a few runs do the work of a sample: one at the
median, one a deviation along each variable, and one at each end of the band in the steepest
direction. That is one step of inverse FORM.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from hullrel.arrays import Array
from hullrel.study.building.fabrication import FE_MODEL_FACTOR

LEVEL = 0.9
_REACH = float(ndtri((1 + LEVEL) / 2))
# Given rows of standard normal values by specimen, their capacities in MPa. A failure is NaN.
Solve = Callable[[Mapping[int, Array]], Mapping[int, Array]]


@dataclass(frozen=True)
class Band:
    """In MPa. The ends are NaN if any run failed."""

    low: float
    median: float
    high: float

    def with_model_factor(self) -> "Band":
        """Widened by FE's default factor. On each side, the scatters add as lognormal ones do."""
        factor = _REACH * math.sqrt(math.log1p((FE_MODEL_FACTOR.std / FE_MODEL_FACTOR.mean) ** 2))
        below = math.hypot(math.log(self.low / self.median), factor)
        above = math.hypot(math.log(self.high / self.median), factor)
        return Band(self.median / math.exp(below), self.median, self.median * math.exp(above))

    def about(self, median: float) -> "Band":
        """The same scatter about another median."""
        scale = median / self.median
        return Band(self.low * scale, median, self.high * scale)

    def holds(self, pressure: float) -> bool:
        return self.low <= pressure <= self.high


@dataclass(frozen=True)
class Coverage:
    """How many tests lie in their predicted bands."""

    level: float
    # The tests that have a band.
    count: int
    inside: int
    below: int
    above: int
    # In the band of the shape and stresses alone, without the model factor.
    inside_without_factor: int
    # Each test's band in MPa, with the model factor.
    low: list[float]
    high: list[float]

    @classmethod
    def of(cls, bands: Sequence[Band], pressures: Sequence[float]) -> "Coverage":
        wide = [band.with_model_factor() for band in bands]
        tests = list(zip(wide, pressures, strict=True))
        return cls(
            level=LEVEL,
            count=sum(math.isfinite(band.low * band.high) for band in bands),
            inside=sum(band.holds(pressure) for band, pressure in tests),
            below=sum(pressure < band.low for band, pressure in tests),
            above=sum(pressure > band.high for band, pressure in tests),
            inside_without_factor=sum(map(Band.holds, bands, pressures)),
            low=[band.low for band in wide],
            high=[band.high for band in wide],
        )


def bands(sizes: Sequence[int], solve: Solve) -> list[Band]:
    """For specimens with these numbers of random variables. Each round is solved all at once."""
    steps = solve({index: np.eye(size + 1, size, -1) for index, size in enumerate(sizes)})
    directions = {}
    for index, (median, *stepped) in steps.items():
        slopes = np.array(stepped) - median
        if np.isfinite(slopes).all() and slopes.any():
            directions[index] = slopes / np.linalg.norm(slopes)
    ends = solve({index: np.outer([-_REACH, _REACH], way) for index, way in directions.items()})
    found = []
    for index in range(len(sizes)):
        reached = np.append(ends.get(index, steps[index]), steps[index][0])
        found.append(Band(float(reached.min()), float(steps[index][0]), float(reached.max())))
    return found
