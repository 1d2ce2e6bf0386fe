"""Beta against depth, with a slider that reads it."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from hullrel.inputs.units import DEPTH
from hullrel.reliability.estimate import pf_of
from hullrel.report.figures import GREY, RED, across, lines, values
from hullrel.report.formats import Units, odds
from hullrel.report.page import Control, Plot

# The slider has at least this many stops, at round depths.
_LEAST_STOPS = 60
# Depths this close, relative to their size, are the same.
_SAME = 1e-6


@dataclass(frozen=True)
class Checked:
    """Beta at one depth in m, under a pressure in MPa. It is None where it cannot be trusted."""

    depth: float
    pressure: float
    beta: float | None


@dataclass(frozen=True)
class Stop:
    depth: str
    # From the figure's left edge, as a share of its width.
    across: float
    readings: list[str]


def beta_at(curve: Sequence[Checked], depth: float) -> tuple[float | None, bool]:
    """Beta, and whether it is interpolated. It is None unless both neighbours have one.

    Beta is nearly straight in the logarithm of the pressure, and exactly so if all is lognormal.
    """
    for point in curve:
        if math.isclose(point.depth, depth, rel_tol=_SAME):
            return point.beta, False
    above = [point for point in curve if point.depth < depth]
    below = [point for point in curve if point.depth > depth]
    if not above or not below:
        return None, False
    upper, lower = above[-1], below[0]
    if upper.beta is None or lower.beta is None:
        return None, False
    pressure = np.interp(depth, (upper.depth, lower.depth), (upper.pressure, lower.pressure))
    share = math.log(pressure / upper.pressure) / math.log(lower.pressure / upper.pressure)
    return upper.beta + share * (lower.beta - upper.beta), True


def _reading(name: str, curve: Sequence[Checked], depth: float) -> str:
    beta, interpolated = beta_at(curve, depth)
    if beta is None:
        return f"{name}: no trusted value here. Run the study at this depth to get one."
    between = " (between two checked depths)" if interpolated else ""
    return f"{name}: beta {beta:.2f}, a chance of {odds(pf_of(beta))}{between}."


def _round_depths(low: float, high: float) -> list[float]:
    """In steps of 1, 2 or 5 times a power of ten."""
    widest = (high - low) / _LEAST_STOPS
    power = 10 ** math.floor(math.log10(widest))
    step = power * max(size for size in (1, 2, 5) if size == 1 or size * power <= widest)
    return [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def depth_plot(
    curves: dict[str, list[Checked]], depth: float, target: float | None, units: Units
) -> Plot:
    """`curves` run from shallow to deep, by the name to show. `depth` is the study's own, in m."""
    scale = units.scale(DEPTH)
    depths = [depth, *(point.depth for curve in curves.values() for point in curve)]
    low, high = scale * min(depths), scale * max(depths)
    limits = (low - 0.02 * (high - low), high + 0.02 * (high - low))

    def draw(axes: Any) -> None:
        series = {
            name: (values([at.depth for at in curve], scale), values([at.beta for at in curve]))
            for name, curve in curves.items()
        }
        lines(axes, series, units.head("depth", DEPTH), "beta")
        axes.set_xlim(limits)
        axes.axvline(depth * scale, color=GREY, linestyle="--", linewidth=0.9)
        if target is not None:
            axes.axhline(target, color=RED, linestyle=":", linewidth=1.2)

    rounds = [shown / scale for shown in _round_depths(low, high)]
    own = units.text(depth, DEPTH)
    places = sorted([depth, *(at for at in rounds if units.text(at, DEPTH) != own)])
    stops = [
        Stop(
            units.text(at, DEPTH),
            across((at * scale - limits[0]) / (limits[1] - limits[0]), wide=True),
            [_reading(name, curve, at) for name, curve in curves.items()],
        )
        for at in places
    ]
    caption = (
        "Each marker is a checked beta, and there is none where beta cannot be trusted. "
        "The dashed line is the study's depth"
    )
    caption += "." if target is None else ", and the dotted one the target."
    data = {"stops": list(map(asdict, stops)), "start": places.index(depth)}
    return Plot("depth", caption, draw, wide=True, control=Control("depth", data))
