"""Marginal distributions, and their maps to a standard normal, exact far into both tails."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from scipy import special
from scipy.optimize import brentq

from hullrel.arrays import Value

Kind = Literal["normal", "lognormal", "gumbel", "weibull", "gamma", "exponential", "uniform"]
_nodes, _weights = np.polynomial.hermite_e.hermegauss(96)
# Quadrature for an expectation over a standard normal variable.
NODES, WEIGHTS = _nodes, _weights / _weights.sum()


def _normal_quantile(below: Value, above: Value) -> Value:
    return np.where(below < 0.5, special.ndtri(below), -special.ndtri(above))


def _minus_log(share: Value, rest: Value) -> Value:
    return np.where(share < 0.5, -np.log(share), -np.log1p(-rest))


@dataclass(frozen=True)
class Distribution:
    """`mean` and `std` are those of the parent, which `lower` and `upper` then truncate.

    A probability and its complement are carried side by side, as one of them would round to 1.
    """

    mean: float
    std: float
    kind: Kind = "normal"
    lower: float = -math.inf
    upper: float = math.inf

    @classmethod
    def uniform(cls, lower: float, upper: float) -> "Distribution":
        return cls((lower + upper) / 2, (upper - lower) / math.sqrt(12), "uniform", lower, upper)

    @classmethod
    def with_cov(cls, mean: float, cov: float) -> "Distribution":
        return cls(mean, abs(mean) * cov)

    @property
    def truncated(self) -> bool:
        return self.kind != "uniform" and (self.lower > -math.inf or self.upper < math.inf)

    def scaled(self, factor: float) -> "Distribution":
        return replace(
            self,
            mean=self.mean * factor,
            std=self.std * factor,
            lower=self.lower * factor,
            upper=self.upper * factor,
        )

    def widened(self, factor: float) -> "Distribution":
        """The same mean, and the deviation times the factor. An exponential becomes a Weibull."""
        if self.kind == "uniform":
            half = (self.upper - self.lower) / 2 * factor
            return self.uniform(self.mean - half, self.mean + half)
        return replace(self, std=self.std * factor)

    @cached_property
    def _parameters(self) -> tuple[float, float]:
        """Location and scale; or scale and shape, for the kinds that start at zero."""
        if self.kind in ("normal", "uniform"):
            return self.mean, self.std
        if self.kind == "gumbel":
            scale = self.std * math.sqrt(6) / math.pi
            return self.mean - np.euler_gamma * scale, scale
        cov = self.std / self.mean
        if self.kind == "lognormal":
            return math.log(self.mean) - math.log1p(cov**2) / 2, math.sqrt(math.log1p(cov**2))
        if self.kind == "gamma":
            return self.mean * cov**2, cov**-2
        x = brentq(
            lambda x: math.lgamma(1 + 2 * x) - 2 * math.lgamma(1 + x) - math.log1p(cov**2),
            0,
            50,
            xtol=1e-15,
        )
        return self.mean / math.gamma(1 + x), 1 / x

    def _quantile(self, below: Value, above: Value) -> Value:
        a, b = self._parameters
        if self.kind in ("normal", "lognormal"):
            x = a + b * _normal_quantile(below, above)
            return x if self.kind == "normal" else np.exp(x)
        if self.kind == "gumbel":
            return a - b * np.log(_minus_log(below, above))
        if self.kind == "gamma":
            return a * np.where(
                below < 0.5, special.gammaincinv(b, below), special.gammainccinv(b, above)
            )
        if self.kind == "uniform":
            width = self.upper - self.lower
            return np.where(below < 0.5, self.lower + width * below, self.upper - width * above)
        return a * _minus_log(above, below) ** (1 / b)

    def _tails(self, x: Value) -> tuple[Value, Value]:
        a, b = self._parameters
        if self.kind in ("normal", "lognormal"):
            z = ((x if self.kind == "normal" else np.log(np.maximum(x, 0))) - a) / b
            return special.ndtr(z), special.ndtr(-z)
        if self.kind == "gumbel":
            rate = np.exp((a - x) / b)
            return np.exp(-rate), -np.expm1(-rate)
        if self.kind == "uniform":
            width = self.upper - self.lower
            return np.clip((x - self.lower) / width, 0, 1), np.clip((self.upper - x) / width, 0, 1)
        x = np.maximum(x, 0) / a
        if self.kind == "gamma":
            return special.gammainc(b, x), special.gammaincc(b, x)
        return -np.expm1(-(x**b)), np.exp(-(x**b))

    def _between(self, low: Value, high: Value) -> Value:
        (below_low, above_low), (below_high, above_high) = self._tails(low), self._tails(high)
        return np.where(below_low < 0.5, below_high - below_low, above_low - above_high)

    @cached_property
    def kept(self) -> float:
        """The parent's probability between the bounds."""
        with np.errstate(all="ignore"):
            return float(self._between(self.lower, self.upper))

    def from_normal(self, z: Value) -> Value:
        a, b = self._parameters
        with np.errstate(all="ignore"):
            if self.kind in ("normal", "lognormal") and not self.truncated:
                return a + b * z if self.kind == "normal" else np.exp(a + b * z)
            below = self._tails(self.lower)[0] + self.kept * special.ndtr(z)
            above = self._tails(self.upper)[1] + self.kept * special.ndtr(-z)
            return np.clip(self._quantile(below, above), self.lower, self.upper)

    def to_normal(self, x: Value) -> Value:
        a, b = self._parameters
        with np.errstate(all="ignore"):
            if self.kind in ("normal", "lognormal") and not self.truncated:
                return ((x if self.kind == "normal" else np.log(x)) - a) / b
            return _normal_quantile(
                self._between(self.lower, x) / self.kept, self._between(x, self.upper) / self.kept
            )

    @cached_property
    def moments(self) -> tuple[float, float]:
        """The variable's own mean and deviation, after any truncation."""
        if not self.truncated:
            return self.mean, self.std
        x = self.from_normal(NODES)
        return float(WEIGHTS @ x), math.sqrt(WEIGHTS @ (x - WEIGHTS @ x) ** 2)
