"""The last word on a surface: a new run at each design point must agree with it."""

from typing import NamedTuple

import numpy as np

from hullrel.reliability.design_points import DesignPoint
from hullrel.surrogates.costly import Costly
from hullrel.surrogates.settings import Learning
from hullrel.surrogates.surface import Surface

# Design points within this of the nearest are checked, and at most this many of them.
_CHECKED_WITHIN, _MOST_CHECKED = 0.7, 4
# The finite difference for a slope, in deviations.
_STEP = 0.05


class Check(NamedTuple):
    """The response at the design point: as predicted, and as a new run then gave it."""

    predicted: float
    solved: float


def worth_checking(points: list[DesignPoint]) -> list[DesignPoint]:
    furthest = abs(points[0].beta) + _CHECKED_WITHIN
    return [point for point in points[:_MOST_CHECKED] if abs(point.beta) < furthest]


def slope_at(costly: Costly, surface: Surface, point: DesignPoint) -> float:
    """The change in the margin that moves beta by one, at a design point."""
    ahead, behind = costly.on(surface)(point.u + _STEP * np.outer([1, -1], point.normal))
    return abs(ahead - behind) / (2 * _STEP)


def agrees(
    costly: Costly, surface: Surface, point: DesignPoint, check: Check, settings: Learning
) -> bool:
    """Whether the run is close to its prediction, in the response and in what it does to beta."""
    predicted, solved = costly.margin(np.array(check), costly.vector.point(point.u))
    beta_moves = abs(solved - predicted) / slope_at(costly, surface, point)
    close = abs(check.solved - check.predicted) <= settings.check_within
    return bool(close and beta_moves <= 2 * settings.tolerance)
