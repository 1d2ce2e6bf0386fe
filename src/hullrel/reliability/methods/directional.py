"""Directional simulation: along each random line through the origin, the probability of failure is exact."""

import numpy as np
from scipy.special import chdtrc, chdtri

from hullrel.arrays import Array
from hullrel.errors import AnalysisError
from hullrel.reliability.design_points import directions
from hullrel.reliability.estimate import Estimate, Method
from hullrel.reliability.problem import Margin, fails
from hullrel.reliability.sampling import average

# A failure region thinner than this, in standard deviations along a line, may be stepped over.
_STEP = 0.25
_BISECTIONS = 10


def _along(margin: Margin, rays: Array, radii: Array) -> tuple[Array, Array]:
    """For each ray, the probability of the radii that fail, and of those that give NaN."""
    g = margin((rays[:, None] * radii[:, None]).reshape(-1, margin.size)).reshape(len(rays), -1)
    failed = fails(g)
    ray, place = np.nonzero(failed[:, 1:] != failed[:, :-1])
    low, high, entering = radii[place], radii[place + 1], failed[ray, place + 1]
    for _ in range(_BISECTIONS if len(ray) else 0):
        middle = (low + high) / 2
        crossed = fails(margin(rays[ray] * middle[:, None])) == entering
        low, high = np.where(crossed, low, middle), np.where(crossed, middle, high)
    beyond = chdtrc(margin.size, ((low + high) / 2) ** 2) * np.where(entering, 1, -1)
    cells = -np.diff(chdtrc(margin.size, np.append(np.maximum(radii - _STEP / 2, 0) ** 2, np.inf)))
    return failed[:, 0] + np.bincount(ray, beyond, len(rays)), np.isnan(g) @ cells


class Directional(Method):
    name = "directional"

    def run(self, margin: Margin, rng: np.random.Generator) -> Estimate:
        first, totals = np.sqrt(chdtri(margin.size, 1 - 1e-9)), [0.0, 0]

        def draw() -> tuple[Array, Array] | None:
            # Lines end where what lies beyond them is negligible beside pf.
            neglected = max(1e-5 * totals[0] / max(totals[1], 1), 1e-35)
            radii = np.arange(first, np.sqrt(chdtri(margin.size, neglected)) + _STEP, _STEP)
            pairs = min(128, margin.remaining // (2 * (len(radii) + 4 * _BISECTIONS)))
            if pairs < 1:
                return None
            half = directions(rng, pairs, margin.size)
            scores, undefined = (
                part.reshape(2, -1).mean(axis=0)
                for part in _along(margin, np.vstack([half, -half]), radii)
            )
            totals[:] = totals[0] + scores.sum(), totals[1] + pairs
            return scores, undefined

        try:
            return average(margin, draw, self.target_cov, least=500)
        except AnalysisError:
            if totals[0] or not totals[1]:
                raise
        # No line met a failure, and no line can score more than 1.
        bound = min(3.7 / totals[1], 1.0)
        warning = f"no failure along {totals[1]:,} lines, so pf is below {bound:.2g}; `auto` may reach further"
        return Estimate(interval=(0.0, bound), warnings=[warning])
