"""Random variables after some of them have been measured, by Bayes' rule."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtri

from hullrel.arrays import Array
from hullrel.reliability.distributions import Distribution
from hullrel.reliability.vector import RandomVector

# A density is tabulated at so many points, out to where its logarithm has fallen by this much.
# For a normal density that is 14 deviations.
_POINTS, _DEPTH = 4001, 98.0
# Where to look for it, in deviations of the variable and of the gauge.
_SEARCHED = np.linspace(-20, 20, _POINTS)
# Measured variables that are correlated inform each other. A few passes settle that.
_PASSES = 8


class Reading(NamedTuple):
    """What a gauge read, and its standard deviation. Its error is normal, with no bias."""

    value: float
    error: float


@dataclass(frozen=True)
class _Tabulated:
    """One variable's z, after its own reading."""

    z: Array
    density: Array

    @classmethod
    def of(
        cls, marginal: Distribution, reading: Reading, mean: float, variance: float
    ) -> "_Tabulated":
        """`mean` and `variance` are those of its z, given all the other readings."""

        def log_density(z: Array) -> Array:
            misfit = (marginal.from_normal(z) - reading.value) / reading.error
            return -(misfit**2 + (z - mean) ** 2 / variance) / 2

        with np.errstate(all="ignore"):
            near = np.asarray(marginal.to_normal(reading.value + reading.error * _SEARCHED))
        trial = np.unique(np.concatenate([_SEARCHED, near[np.abs(near) < _SEARCHED[-1]]]))
        heights = log_density(trial)
        first, last = trial[heights > heights.max() - _DEPTH][[0, -1]]
        z = np.linspace(first, last, _POINTS)
        density = np.exp(log_density(z) - heights.max())
        return cls(z, density / np.trapezoid(density, z))

    @property
    def moments(self) -> tuple[float, float]:
        """Mean and variance."""
        mean = np.trapezoid(self.z * self.density, self.z)
        return float(mean), float(np.trapezoid((self.z - mean) ** 2 * self.density, self.z))

    @cached_property
    def _quantiles(self) -> PchipInterpolator:
        # Each tail is summed from its own end, where the other's sum would round to 1.
        below = cumulative_trapezoid(self.density, self.z, initial=0)
        above = -cumulative_trapezoid(self.density[::-1], self.z[::-1], initial=0)[::-1]
        normal = np.where(below < 0.5, ndtri(below), -ndtri(above))
        normal, kept = np.unique(normal, return_index=True)
        finite = np.isfinite(normal)
        return PchipInterpolator(normal[finite], self.z[kept][finite])

    def from_normal(self, normal: Array) -> Array:
        """The z that has the same probability below it as this standard normal value."""
        first, last = self._quantiles.x[[0, -1]]
        within = np.clip(normal, first, last)
        return self._quantiles(within) + (normal - within) * np.sqrt(self.moments[1])


@dataclass(frozen=True)
class Posterior(RandomVector):
    """The marginals stay those before the readings; only the map from u to z is changed.

    It is exact, unless measured variables that are not normal are correlated with each other.
    Then each one's distribution is found with the others' readings taken as normal in z
    (expectation propagation), and a normal copula joins them.
    """

    readings: Mapping[str, Reading] = field(default_factory=dict)

    @cached_property
    def _measured(self) -> list[int]:
        return [self.names.index(name) for name in self.readings]

    @cached_property
    def _prior(self) -> Array:
        """The correlation of every z with each measured one."""
        return self.correlation_matrix(normal=True)[:, self._measured]

    @cached_property
    def _updated(self) -> tuple[list[_Tabulated], Array]:
        """Each measured variable's distribution, and the covariance of their z."""
        count = len(self.readings)
        prior_precision = np.linalg.inv(self._prior[self._measured])
        # What each reading adds to the precision of its z, and to precision times mean.
        gain, pull = np.zeros(count), np.zeros(count)
        tables: dict[str, _Tabulated] = {}
        for _ in range(_PASSES if self.correlations and count > 1 else 1):
            for place, (name, reading) in enumerate(self.readings.items()):
                gain[place] = pull[place] = 0.0
                covariance = np.linalg.inv(prior_precision + np.diag(gain))
                mean, variance = covariance[place] @ pull, covariance[place, place]
                tables[name] = _Tabulated.of(self.marginals[name], reading, mean, variance)
                new_mean, new_variance = tables[name].moments
                gain[place] = 1 / new_variance - 1 / variance
                pull[place] = new_mean / new_variance - mean / variance
        return list(tables.values()), np.linalg.inv(prior_precision + np.diag(gain))

    @cached_property
    def _recoupling(self) -> Array:
        """From the measured z as they were correlated, to standard normals as they now are."""
        _, covariance = self._updated
        deviations = np.sqrt(np.diag(covariance))
        after = np.linalg.cholesky(covariance / np.outer(deviations, deviations))
        return after @ np.linalg.inv(np.linalg.cholesky(self._prior[self._measured]))

    def correlate(self, u: Array) -> Array:
        """The measured z move to their new distribution, and draw the others along."""
        z = super().correlate(u)
        before = z[..., self._measured]
        normals = before @ self._recoupling.T
        tables, _ = self._updated
        after = np.stack(
            [table.from_normal(normals[..., place]) for place, table in enumerate(tables)], axis=-1
        )
        regression = np.linalg.solve(self._prior[self._measured], self._prior.T)
        return z + (after - before) @ regression


def given(vector: RandomVector, readings: Mapping[str, Reading]) -> RandomVector:
    """The vector after these readings. Those of variables that it lacks are passed over."""
    own = {name: readings[name] for name in vector.names if name in readings}
    return Posterior(vector.marginals, vector.correlations, own) if own else vector
