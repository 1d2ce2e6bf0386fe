"""What a response is expected to look like: a plane, bent in a few simple ways and one free way.

The kernel is a sum of terms. The runs decide how large each is, and most end up near nothing.
Inputs should be of order one, as standard normal variables are, and so should responses.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hullrel.arrays import Array

# Each parameter's usual value, least and greatest. All but the first and last are deviations, as
# shares of the slope.
_PARAMETERS = {
    "slope": (0.4, 1e-5, 1e3),
    "square of each input": (0.02, 1e-6, 1e2),
    "cube of each input": (0.002, 1e-7, 1e1),
    "size of each input": (0.02, 1e-6, 1e2),
    "products of all inputs": (0.03, 1e-6, 1e2),
    "products of relevant inputs": (0.03, 1e-6, 1e2),
    "free bend": (0.1, 1e-4, 1e2),
    "scatter": (1e-3, 5e-4, 0.02),
    "scatter far out": (0.01, 1e-6, 1e1),
    "length of the free bend": (4.0, 0.5, 30.0),
}
# They are fitted as logarithms of their squares.
_LOGS = 2 * np.log(list(_PARAMETERS.values()))
PRIOR, BOUNDS = _LOGS[:, 0], _LOGS[:, 1:]
PRIOR_SPREAD = np.array([4.0, 4, 4, 4, 4, 4, 4, 3, 4, 1.5])
# The plane's height at the origin may be this many slopes.
_HEIGHT = 5.0
_LEAST_RELEVANCE = 0.25


def relevance(x: Array, y: Array) -> Array:
    """An input that moves the response more is expected to bend it more. At most 1."""
    count, size = x.shape
    if count < size + 2:
        return np.ones(size)
    columns = np.column_stack([x, 0.1 * x**2, np.full(count, 100)])
    rows = 1 / (1 + (x**2).mean(axis=1))
    weighted = columns * rows[:, None]
    ridge = 0.01 * np.eye(2 * size + 1)
    fitted = np.linalg.solve(weighted.T @ weighted + ridge, weighted.T @ (rows * y))
    effects = np.hypot(fitted[:size], 0.4 * fitted[size:-1])
    return np.maximum(np.sqrt(effects / (effects.max() or 1)), _LEAST_RELEVANCE)


def _matern(distance: Array) -> Array:
    """Of order 5/2. The distance is in lengths, times the root of 5."""
    return (1 + distance * (1 + distance / 3)) * np.exp(-distance)


def _distances(first: Array, second: Array, products: Array) -> Array:
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * products
    return np.sqrt(5 * np.maximum(squares, 0))


@dataclass(frozen=True)
class Terms:
    """A kernel's terms among some rows, kept so that many parameters can be tried on them."""

    # The plane, and then the bends that have a fixed form.
    fixed: Array
    distances: Array
    far: Array
    noise: float

    def at(self, parameters: Array) -> tuple[Array, Callable[[Array], Array]]:
        """The covariance, and what gives the slopes of its inner product with another matrix."""
        slope, *bends, free, scatter, far, length = np.exp(parameters)
        sizes = np.array([1, *bends])
        distances = self.distances / math.sqrt(length)
        decay = np.exp(-distances)
        matern = (1 + distances * (1 + distances / 3)) * decay
        shape = (sizes @ self.fixed).reshape(matern.shape) + free * matern
        shape.flat[:: len(shape) + 1] += scatter + far * self.far
        matrix = slope * shape
        matrix.flat[:: len(shape) + 1] += self.noise**2

        def slopes_of(other: Array) -> Array:
            stretched = distances**2 * (1 + distances) * decay / 6
            slopes = [
                np.vdot(other, shape),
                *(sizes * (self.fixed @ other.ravel()))[1:],
                free * np.vdot(other, matern),
                scatter * other.trace(),
                far * (other.diagonal() @ self.far),
                free * np.vdot(other, stretched),
            ]
            return slope * np.array(slopes)

        return matrix, slopes_of


@dataclass(frozen=True)
class Kernel:
    """`noise` is the response's known scatter. Beyond the distance `near`, runs may misfit.

    So a run that was made far out, only to see whether it fails, does not spoil the fit nearby.
    """

    noise: float = 0.0
    near: float = math.inf
    parameters: Array = field(default_factory=PRIOR.copy)
    # Each input's relevance.
    weights: Array = field(default_factory=lambda: np.ones(1))

    @property
    def slope(self) -> float:
        """The size that the response's gradient is expected to have."""
        return math.exp(self.parameters[0] / 2)

    def _powers(self, x: Array) -> list[Array]:
        """The columns of the plane, the squares, the cubes and the sizes."""
        root = math.sqrt(x.shape[1])
        plane = np.column_stack([np.full(len(x), _HEIGHT), x / root])
        squares = x * x / root
        return [plane, squares, squares * x * self.weights, np.abs(x) / root]

    def _far(self, x: Array) -> Array:
        return np.maximum(np.linalg.norm(x, axis=1) - self.near, 0) ** 4

    def terms(self, x: Array) -> Terms:
        weighted = x * self.weights
        products = weighted @ weighted.T
        fixed = [
            *(columns @ columns.T for columns in self._powers(x)),
            (x @ x.T / x.shape[1]) ** 2,
            (products / (self.weights**2).sum()) ** 2,
        ]
        distances = _distances(weighted, weighted, products)
        return Terms(np.reshape(fixed, (len(fixed), -1)), distances, self._far(x), self.noise)

    @cached_property
    def _column_sizes(self) -> Array:
        size = len(self.weights)
        return np.repeat([1, *np.exp(self.parameters[1:4] / 2)], [size + 1, size, size, size])

    def _columns(self, x: Array) -> Array:
        return np.hstack(self._powers(x)) * self._column_sizes

    def between(self, first: Array, second: Array) -> Array:
        """The covariance of the response at each row of `first` with each of `second`."""
        slope, _, _, _, every, relevant, free, _, _, length = np.exp(self.parameters)
        ours, theirs = first * self.weights, second * self.weights
        products = ours @ theirs.T
        shape = self._columns(first) @ self._columns(second).T
        shape += every / first.shape[1] ** 2 * (first @ second.T) ** 2
        shape += relevant / (self.weights**2).sum() ** 2 * products**2
        shape += free * _matern(_distances(ours, theirs, products) / math.sqrt(length))
        return slope * shape

    def variance(self, x: Array) -> Array:
        slope, _, _, _, every, relevant, free, *_ = np.exp(self.parameters)
        shape = (self._columns(x) ** 2).sum(axis=1) + free
        shape += every * (x**2).mean(axis=1) ** 2
        shape += relevant * (x**2 @ self.weights**2 / (self.weights**2).sum()) ** 2
        return slope * shape

    def scatter(self, x: Array) -> Array:
        """The variance of a run about the smooth response."""
        slope, *_, scatter, far, _ = np.exp(self.parameters)
        return slope * (scatter + far * self._far(x)) + self.noise**2
