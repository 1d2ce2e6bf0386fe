"""Series systems, which fail when any of their modes does."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
from scipy.integrate import quad
from scipy.special import log_ndtr, ndtr

from hullrel.arrays import Array, Value, Values
from hullrel.reliability.design_points import Search
from hullrel.reliability.estimate import Estimate
from hullrel.reliability.methods.auto import Auto
from hullrel.reliability.problem import Margin, Problem


def both_fail(first: float, second: float, rho: float) -> float:
    """P(X > first and Y > second) for standard normals, with its relative accuracy kept far in the tail."""
    high, low = max(first, second), min(first, second)
    if abs(rho) > 1 - 1e-9:
        return float(ndtr(-high) if rho > 0 else max(ndtr(-high) - ndtr(low), 0))

    def density(x: float) -> float:
        return math.exp(log_ndtr((rho * x - low) / math.sqrt(1 - rho**2)) - x**2 / 2) / math.sqrt(
            2 * math.pi
        )

    return quad(density, high, max(high, 0) + 10, epsabs=1e-10 * ndtr(-high), limit=200)[0]


def ditlevsen_bounds(betas: Array, correlation: Array) -> tuple[float, float]:
    """Morandi (1994), eqs. 83 and 84, with the likeliest mode first."""
    order, low, high = np.argsort(betas), 0.0, 0.0
    for place, mode in enumerate(order):
        shared = [
            both_fail(betas[mode], betas[other], correlation[mode, other])
            for other in order[:place]
        ]
        low += max(ndtr(-betas[mode]) - sum(shared), 0)
        high += ndtr(-betas[mode]) - max(shared, default=0)
    return float(low), min(float(high), 1.0)


def union(modes: Mapping[str, Problem]) -> Problem:
    """The modes must share one vector. Each is scaled by its slope, so that none hides another by its units."""
    vector, scales = next(iter(modes.values())).vector, []
    probes = np.random.default_rng(0).standard_normal((64, len(vector)))
    for mode in modes.values():
        g = Margin(mode)(probes)
        scales.append(float(np.std(g[np.isfinite(g)])) or 1.0 if np.isfinite(g).any() else 1.0)

    def least(values: Values) -> Value:
        return reduce(
            np.minimum,
            (
                mode.function(values) / scale
                for mode, scale in zip(modes.values(), scales, strict=True)
            ),
        )

    return Problem(vector, least)


@dataclass(frozen=True)
class SystemEstimate:
    """pf is sampled. Bounds, correlations and shares treat each mode as FORM's plane, and are None if one has none."""

    estimate: Estimate
    bounds: tuple[float, float] | None = None
    correlation: dict[str, dict[str, float]] | None = None
    shares: dict[str, float] | None = None


def series_system(modes: Mapping[str, Problem], method: Auto) -> SystemEstimate:
    with np.errstate(all="ignore"):
        found = [
            Search(Margin(mode)).everywhere(np.random.default_rng(method.seed))
            for mode in modes.values()
        ]
    estimate = replace(method, hints=tuple(point.u for points in found for point in points))(
        union(modes)
    )
    if not all(found):
        return SystemEstimate(
            estimate.warn("a mode has no design point, so there are no Ditlevsen bounds")
        )
    betas, normals = (
        np.array([points[0].beta for points in found]),
        np.array([points[0].normal for points in found]),
    )
    correlation = np.clip(normals @ normals.T, -1, 1)
    low, high = ditlevsen_bounds(betas, correlation)
    if estimate.interval and (
        estimate.interval[0] > 1.25 * high or estimate.interval[1] < low / 1.25
    ):
        estimate = estimate.warn(
            "the Ditlevsen bounds miss the sampled pf, because the modes are not planes; trust the sampling"
        )
    shares = np.exp(log_ndtr(-betas) - log_ndtr(-betas.min()))
    table = {
        name: dict(zip(modes, row.tolist(), strict=True))
        for name, row in zip(modes, correlation, strict=True)
    }
    return SystemEstimate(
        estimate,
        (low, high),
        table,
        dict(zip(modes, (shares / shares.sum()).tolist(), strict=True)),
    )
