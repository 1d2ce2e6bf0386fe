"""One smooth response, as a Gaussian process.

A study fits hundreds of them. scikit-learn's takes 8 to 10 times as long for each
(`benchmarks/process_fit.py`), and cannot be told of lower bounds.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize
from scipy.special import log_ndtr

from hullrel.arrays import Array
from hullrel.surrogates.fitting.kernel import BOUNDS, PRIOR, PRIOR_SPREAD, Kernel, relevance

# A lower bound that the process clears by this many deviations teaches it nothing.
_CLEARED = 2.5
_MOST_BOUNDS = 80
_LOG_ROOT_2PI = math.log(2 * math.pi) / 2


def log_hazard(clearance: Array) -> Array:
    """The logarithm of the standard normal density over its distribution function."""
    return -(clearance**2) / 2 - _LOG_ROOT_2PI - log_ndtr(clearance)


def _inverse_root(matrix: Array) -> Array:
    """The inverse of Cholesky's factor. A matrix that rounding has spoiled is first stiffened."""
    for stiffening in (0, 1e-12, 1e-9, 1e-6):
        stiffened = matrix + np.diag(stiffening * np.diag(matrix))
        factor, fault = lapack.dpotrf(stiffened, lower=True)
        if not fault:
            break
    return lapack.dtrtri(factor, lower=True)[0]


@dataclass(frozen=True)
class Process:
    """It passes through `y` at the rows of `x`, to within `scatter`, a variance for each."""

    kernel: Kernel
    x: Array
    y: Array
    scatter: Array
    # The logarithm of how likely it makes all that it was told.
    evidence: float

    @classmethod
    def fit(cls, x: Array, y: Array, guess: Kernel) -> "Process":
        """With the likeliest kernel, searched for from `guess`."""
        kernel = replace(guess, weights=relevance(x, y))
        terms = kernel.terms(x)

        def cost(parameters: Array) -> tuple[float, Array]:
            matrix, slopes_of = terms.at(parameters)
            root = _inverse_root(matrix)
            precision = root.T @ root
            pull = precision @ y
            misfit = pull @ y / 2 - np.log(np.diag(root)).sum()
            oddness = (parameters - PRIOR) / PRIOR_SPREAD
            slopes = slopes_of(precision - np.outer(pull, pull)) / 2
            return misfit + oddness @ oddness / 2, slopes + oddness / PRIOR_SPREAD

        options = {"maxiter": 25, "ftol": 1e-3 / len(y) ** 0.5, "gtol": 0.05}
        best = minimize(
            cost, guess.parameters, jac=True, method="L-BFGS-B", bounds=BOUNDS, options=options
        )
        kernel = replace(kernel, parameters=best.x)
        return cls(kernel, x, y, kernel.scatter(x), -best.fun - len(y) * _LOG_ROOT_2PI)

    @cached_property
    def _root(self) -> Array:
        return _inverse_root(self.kernel.between(self.x, self.x) + np.diag(self.scatter))

    @cached_property
    def _pull(self) -> Array:
        return self._root.T @ (self._root @ self.y)

    def mean(self, x: Array) -> Array:
        return self.kernel.between(x, self.x) @ self._pull

    def moments(self, x: Array) -> tuple[Array, Array]:
        """The mean and the standard deviation."""
        cross = self.kernel.between(x, self.x)
        known = cross @ self._root.T
        before = self.kernel.variance(x)
        variance = np.maximum(before - np.einsum("ij,ij->i", known, known), 1e-14 * before)
        return cross @ self._pull, np.sqrt(variance)

    def covariance(self, x: Array) -> Array:
        known = self.kernel.between(x, self.x) @ self._root.T
        return self.kernel.between(x, x) - known @ known.T

    def left_out(self) -> tuple[Array, Array]:
        """The mean and deviation of each of its own values, as the others predict it."""
        precision = (self._root**2).sum(axis=0)
        return self.y - self._pull / precision, precision**-0.5

    def above(self, x: Array, floors: Array) -> "Process":
        """Told also that it lies above `floors` at the rows of `x`.

        Each bound in turn becomes the inexact value that has the same effect on the mean and the
        variance there (assumed density filtering).
        """
        if not len(x):
            return self
        mean, deviation = self.moments(x)
        clearance = (mean - floors) / np.sqrt(deviation**2 + self.kernel.scatter(x))
        binding = np.argsort(clearance)[: min((clearance < _CLEARED).sum(), _MOST_BOUNDS)]
        if not len(binding):
            return self
        x, floors, mean = x[binding], floors[binding], mean[binding]
        scatter = self.kernel.scatter(x)
        covariance = self.covariance(x)
        evidence = self.evidence
        rows, values, variances = [], [], []
        for row in range(len(x)):
            variance = max(covariance[row, row], 0) + scatter[row]
            clear = (mean[row] - floors[row]) / math.sqrt(variance)
            evidence += log_ndtr(clear)
            if clear > _CLEARED:
                continue
            hazard = math.exp(log_hazard(clear))
            shrinkage = min(max(hazard * (hazard + clear), 1e-6), 1 - 1e-6)
            surprise = math.sqrt(variance) * hazard / shrinkage
            rows.append(row)
            values.append(mean[row] + surprise)
            variances.append(scatter[row] + variance * (1 / shrinkage - 1))
            gain = covariance[row] * shrinkage / variance
            mean = mean + gain * surprise
            covariance = covariance - np.outer(gain, covariance[row])
        return replace(
            self,
            x=np.vstack([self.x, x[rows]]),
            y=np.append(self.y, values),
            scatter=np.append(self.scatter, variances),
            evidence=evidence,
        )
