"""The density that importance sampling draws from: normals about the likeliest failures."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, softmax

from hullrel.arrays import Array
from hullrel.reliability.design_points import DesignPoint
from hullrel.reliability.estimate import Estimate
from hullrel.reliability.problem import Margin, fails
from hullrel.reliability.sampling import FIRST_BATCH, Failures, average, normal_rows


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
        offsets = np.log(self.shares * (1 - self.wide_share)) - (self.centres**2).sum(axis=1) / 2
        near = self.centres @ u.T + offsets[:, None]
        wide = (u**2).sum(axis=1) * (1 - self._width**-2) / 2 - u.shape[1] * math.log(self._width)
        logs = np.vstack([near, wide + math.log(self.wide_share)])
        largest = logs.max(axis=0)
        return np.exp(-largest) / np.exp(logs - largest).sum(axis=0)

    def cost(self, failures: Failures, pf: float) -> float:
        """Samples times CoV squared that it needs, if those failures are typical of all."""
        second_moment = (failures.probability / pf) @ (self.weights(failures.u) / pf)
        return max(float(second_moment) - 1, 1.0)

    def estimate(
        self,
        margin: Margin,
        rng: np.random.Generator,
        target_cov: float,
        least: float = FIRST_BATCH,
        watch: Callable[[Failures], None] = lambda _: None,
    ) -> Estimate:
        """From at least `least` samples. `watch` is shown each batch's failures."""

        def draw() -> tuple[Array, Array] | None:
            if not margin.remaining:
                return None
            u = self.draw(rng, min(FIRST_BATCH, margin.batch, margin.remaining))
            g = margin(u)
            weights = self.weights(u)
            failed = fails(g)
            watch(Failures(u[failed], weights[failed] / len(u)))
            return np.where(failed, weights, 0), np.where(np.isnan(g), weights, 0)

        return average(margin, draw, target_cov, least)
