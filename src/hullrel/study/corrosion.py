"""The [corrosion] table: plating that thins at a steady rate."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
from scipy.special import ndtri

from hullrel.arrays import Value, Values
from hullrel.errors import InputError
from hullrel.inputs.quantities import mean_of
from hullrel.reliability.distributions import Distribution
from hullrel.study.checks.plausibility import IMPOSSIBLE_AT_MOST
from hullrel.study.schema.file import StudyFile

# The paths of a plating's thickness, which frames' are not. A point's third number is its wall.
_WALL = re.compile(r"hull(\.segment\.\d+)?\.((opening\.|end_)?thickness|points\.\d+\.2)")
# A sample keeps this share of its wall, so that it is still a hull, though it bears next to
# nothing.
_LEAST_LEFT = 0.05


def _walls(paths: Iterable[str]) -> list[str]:
    return [path for path in paths if _WALL.fullmatch(path)]


def thinned(means: Mapping[str, float], values: Values, loss: Value) -> dict[str, Value]:
    """The values with every wall less the loss in mm. A wall that they leave out has its mean."""
    walls = {path: values.get(path, means[path]) for path in _walls(means)}
    left = {path: np.maximum(wall - loss, _LEAST_LEFT * wall) for path, wall in walls.items()}
    return {**values, **left}


def check_corrosion(spec: StudyFile, means: Mapping[str, float]) -> None:
    if spec.corrosion is None:
        return
    if spec.hull is None:
        raise InputError(
            "corrosion: it thins a [hull], and there is none; "
            "add one, or write the loss into your expression"
        )
    rate = spec.corrosion.rate
    if mean_of(rate) < 0:
        raise InputError("corrosion.rate: it is negative; give the mm of plating lost in a year")
    if isinstance(rate, Distribution) and rate.from_normal(ndtri(IMPOSSIBLE_AT_MOST)) < 0:
        raise InputError(
            "corrosion.rate: its distribution is negative more often than once in a million; "
            'use distribution = "lognormal", or truncate it with lower = 0'
        )
    if min(spec.corrosion.years) < 0:
        raise InputError(
            "corrosion.years: one is negative; count them from 0, when the hull is new"
        )
    last = max(spec.corrosion.years)
    thinnest = min(_walls(means), key=lambda path: means[path])
    if mean_of(rate) * last >= means[thinnest]:
        raise InputError(
            f"corrosion.years: at the mean rate, the {means[thinnest]:g} mm of {thinnest} corrode "
            f"away in {means[thinnest] / mean_of(rate):.3g} years, and year {last:g} is asked for; "
            "end sooner, or check that the rate is in mm a year"
        )
