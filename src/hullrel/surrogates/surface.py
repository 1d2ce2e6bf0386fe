"""A response surface: the least of one or more smooth branches, one for each way to fail."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from hullrel.arrays import Array
from hullrel.surrogates.fitting.branches import Branching, Fitter
from hullrel.surrogates.fitting.kernel import Kernel

# Rows at a time: few enough to stay in the cache.
_CHUNK = 512
View = Callable[[Array], Array]


def _as_given(x: Array) -> Array:
    return x


@dataclass(frozen=True)
class Surface:
    """Inputs should be of order one, as standard normal variables are."""

    _branching: Branching
    # The branches see the response less this centre, over this spread,
    _centre: float
    _spread: float
    # and see the inputs through this.
    _view: View = _as_given

    @classmethod
    def fit(cls, x: Array, y: Array, noise: float = 0.0) -> "Surface":
        """One smooth surface through `y` at the rows of `x`. `noise` is its least scatter."""
        centre, spread = float(y.mean()), float(y.std()) or 1.0
        fitter = Fitter(x, (y - centre) / spread, Kernel(noise / spread))
        return cls(fitter.single(), centre, spread)

    def refitted(
        self,
        x: Array,
        y: Array,
        rng: np.random.Generator,
        near: float = math.inf,
        view: View | None = None,
    ) -> "Surface":
        """With more rows after its own, and with as many branches as they bear out.

        It is fitted closely out to the distance `near`, and loosely beyond. `view` gives other
        coordinates for the inputs, which are used if the response is simpler in them.
        """
        kernel = Kernel(self._branching.branches[0].kernel.noise, near)
        scaled = (y - self._centre) / self._spread
        best = Fitter(self._view(x), scaled, kernel).improved(self._branching, rng)
        if view and best.searched == len(y):
            other = view if self._view is _as_given else _as_given
            rival = Fitter(other(x), scaled, kernel).like(best)
            if rival.evidence > best.evidence:
                return replace(self, _branching=rival, _view=other)
        return replace(self, _branching=best)

    def _chunks(self, x: Array) -> list[Array]:
        return np.split(self._view(x), range(_CHUNK, len(x), _CHUNK))

    @property
    def labels(self) -> Array:
        """The branch that each run lies on."""
        return self._branching.labels

    def moments(self, x: Array) -> tuple[Array, Array]:
        """The mean and the standard deviation of each branch, as [branch, row]."""
        parts = [
            [each.moments(chunk) for each in self._branching.branches] for chunk in self._chunks(x)
        ]
        means, deviations = np.concatenate(parts, axis=2).swapaxes(0, 1)
        return self._centre + self._spread * means, self._spread * deviations

    def predict(self, x: Array, deviations: float = 0.0) -> Array:
        """The mean, or the surface that lies some standard deviations above it."""
        if deviations:
            means, spreads = self.moments(x)
            return (means + deviations * spreads).min(axis=0)
        parts = [
            [each.mean(chunk) for each in self._branching.branches] for chunk in self._chunks(x)
        ]
        return self._centre + self._spread * np.concatenate(parts, axis=1).min(axis=0)

    def covariance(self, x: Array, branches: Array) -> Array:
        """Of the errors at the rows of `x`, each on the branch given. Branches err unrelatedly."""
        x = self._view(x)
        covariance = np.zeros((len(x), len(x)))
        for index, branch in enumerate(self._branching.branches):
            rows = np.flatnonzero(branches == index)
            covariance[np.ix_(rows, rows)] = branch.covariance(x[rows])
        return self._spread**2 * covariance

    def left_out(self) -> Array:
        """Each run's response as the other runs predict it."""
        return self._centre + self._spread * self._branching.left_out()[0].min(axis=0)
