"""Importance sampling from a mixture about the design points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, logsumexp, softmax

from hullrel.arrays import Array
from hullrel.errors import AnalysisError
from hullrel.reliability.design_points import DesignPoint, Search
from hullrel.reliability.estimate import Estimate, Method
from hullrel.reliability.methods.monte_carlo import MonteCarlo
from hullrel.reliability.problem import Margin, fails
from hullrel.reliability.sampling import FIRST_BATCH, average, normal_rows

# Below this beta failure is on the origin's doorstep, and shifted samples would only add variance.
_DOORSTEP = 0.5


@dataclass(frozen=True)
class Mixture:
    """Unit normals about some centres, and a wide one about the origin for what they miss."""

    centres: Array
    shares: Array
    wide_share: float = 0.1

    @classmethod
    def about(cls, points: Sequence[DesignPoint], wide_share: float = 0.1) -> "Mixture":
        """Each point gets its share of pf, and a fifth of the samples is shared equally."""
        shares = softmax([log_ndtr(-abs(point.beta)) for point in points])
        return cls(
            np.array([point.u for point in points]), 0.8 * shares + 0.2 / len(points), wide_share
        )

    @property
    def _width(self) -> float:
        return math.sqrt(1 + (self.centres**2).sum(axis=1).min() / self.centres.shape[1])

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        u = normal_rows(rng, count, self.centres.shape[1])
        wide = rng.random((count, 1)) < self.wide_share
        return np.where(wide, self._width * u, u + rng.choice(self.centres, count, p=self.shares))

    def weights(self, u: Array) -> Array:
        """The true density over the mixture's."""
        near = (
            u @ self.centres.T
            - (self.centres**2).sum(axis=1) / 2
            + np.log(self.shares * (1 - self.wide_share))
        )
        wide = (u**2).sum(axis=1) * (1 - self._width**-2) / 2 - u.shape[1] * math.log(self._width)
        return np.exp(-np.logaddexp(logsumexp(near, axis=1), wide + math.log(self.wide_share)))

    def estimate(
        self, margin: Margin, rng: np.random.Generator, target_cov: float, least: float = 4000
    ) -> Estimate:
        def draw() -> tuple[Array, Array] | None:
            if not margin.remaining:
                return None
            u = self.draw(rng, min(FIRST_BATCH, margin.batch, margin.remaining))
            g, weights = margin(u), self.weights(u)
            return weights * fails(g), weights * np.isnan(g)

        return average(margin, draw, target_cov, least)


def search_within_budget(
    margin: Margin, rng: np.random.Generator, hints: Sequence[Array] = ()
) -> list[DesignPoint]:
    """The design points, for no more than a third of the evaluations."""
    with margin.rationed(margin.remaining // 3):
        return Search(margin).everywhere(rng, hints)


class Importance(Method):
    name = "importance"

    def run(self, margin: Margin, rng: np.random.Generator) -> Estimate:
        points = search_within_budget(margin, rng)
        if not points:
            raise AnalysisError("no design point was found to sample about; try `auto` or `subset`")
        if points[0].beta < _DOORSTEP:
            return MonteCarlo(target_cov=self.target_cov).run(margin, rng)
        return Mixture.about(points).estimate(margin, rng, self.target_cov)
