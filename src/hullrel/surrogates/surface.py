"""A Gaussian process: a linear trend, a Matern kernel and a little noise."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import cho_solve, solve_triangular

from hullrel.arrays import Array

_CHUNK = 4096


def _relevance(x: Array, y: Array) -> Array:
    """An input that matters more to the trend is expected to bend the surface more."""
    slopes = np.abs(np.linalg.lstsq(np.column_stack([x, np.ones(len(x))]), y)[0][:-1])
    return np.maximum(np.sqrt(slopes / (slopes.max() or 1)), 0.25)


def _regress(x: Array, y: Array, lengths: float | Array, noise: tuple[float, float]) -> Any:
    from sklearn.gaussian_process import GaussianProcessRegressor
    from sklearn.gaussian_process.kernels import ConstantKernel, DotProduct, Matern, WhiteKernel

    trend = ConstantKernel(4.0, "fixed") * DotProduct(3.0, "fixed")
    kernel = (
        trend
        + ConstantKernel(0.3, (1e-6, 1e3)) * Matern(lengths, (0.7, 40.0), nu=2.5)
        + WhiteKernel(2 * noise[0], noise)
    )
    # scikit-learn warns of a parameter at its bound, where a smooth response belongs.
    with warnings.catch_warnings(action="ignore"):
        return GaussianProcessRegressor(kernel, alpha=1e-9).fit(x, y)


@dataclass(frozen=True)
class Surface:
    """Inputs should be of order one, as standard normal variables are."""

    _process: Any
    _scales: Array
    _centre: float
    _spread: float

    @classmethod
    def fit(cls, x: Array, y: Array, noise: float = 0.0) -> "Surface":
        """`noise` is the least scatter of the response; up to ten times that is allowed."""
        centre, spread = float(y.mean()), float(y.std()) or 1.0
        y = (y - centre) / spread
        least = max(noise / spread, 1e-4) ** 2
        count, size = x.shape
        # Each shape of kernel, with the price of its parameters in log likelihood.
        shapes: list[tuple[Array, float | Array, float]] = [
            (np.ones(size), 3.0, 0.0),
            (_relevance(x, y), 3.0, 0.0),
        ]
        if size > 1 and count > 3 * size:
            shapes.append((np.ones(size), np.full(size, 4.0), (size - 1) * np.log(count) / 2))
        fits = [
            (_regress(x * scales, y, lengths, (least, 100 * least)), scales, price)
            for scales, lengths, price in shapes
        ]
        process, scales, _ = max(
            fits, key=lambda fit: fit[0].log_marginal_likelihood_value_ - fit[2]
        )
        return cls(process, scales, centre, spread)

    def _cross(self, x: Array) -> Array:
        return self._process.kernel_.k1(x * self._scales, self._process.X_train_)

    def predict(self, x: Array, deviations: float = 0.0) -> Array:
        """The mean, or the surface that lies some standard deviations above it."""
        if len(x) > _CHUNK:
            return np.concatenate(
                [
                    self.predict(x[start : start + _CHUNK], deviations)
                    for start in range(0, len(x), _CHUNK)
                ]
            )
        cross = self._cross(x)
        y = cross @ self._process.alpha_
        if deviations:
            known = solve_triangular(self._process.L_, cross.T, lower=True, check_finite=False)
            y += deviations * np.sqrt(
                np.maximum(
                    self._process.kernel_.k1.diag(x * self._scales) - (known**2).sum(axis=0), 0
                )
            )
        return self._centre + self._spread * y

    def covariance(self, x: Array) -> Array:
        known = solve_triangular(self._process.L_, self._cross(x).T, lower=True)
        return self._spread**2 * (self._process.kernel_(x * self._scales) - known.T @ known)

    def left_out(self) -> Array:
        """Each training response as the others predict it."""
        precision = cho_solve((self._process.L_, True), np.eye(len(self._process.L_)))
        return self._centre + self._spread * (
            self._process.y_train_ - self._process.alpha_ / np.diag(precision)
        )
