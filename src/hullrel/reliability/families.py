"""The families of distribution: their quantiles and tails.

A probability and its complement are carried side by side, as one of them would round to 1.
These call `scipy.special` directly: a frozen `scipy.stats` distribution checks its arguments on
every call, which costs a search for a design point more than its limit state does.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import special
from scipy.optimize import brentq

from hullrel.arrays import Value

# One over a Weibull's shape lies below this for any CoV that a study may have.
_WIDEST_WEIBULL = 50


class Family(Protocol):
    def quantile(self, below: Value, above: Value) -> Value:
        """The value with these probabilities below and above it."""

    def tails(self, x: Value) -> tuple[Value, Value]:
        """The probabilities below and above x."""


def normal_quantile(below: Value, above: Value) -> Value:
    return np.where(below < 0.5, special.ndtri(below), -special.ndtri(above))


def _minus_log(share: Value, rest: Value) -> Value:
    return np.where(share < 0.5, -np.log(share), -np.log1p(-rest))


@dataclass(frozen=True)
class Normal:
    mean: float
    std: float

    def from_normal(self, z: Value) -> Value:
        return self.mean + self.std * z

    def to_normal(self, x: Value) -> Value:
        return (x - self.mean) / self.std

    def quantile(self, below: Value, above: Value) -> Value:
        return self.from_normal(normal_quantile(below, above))

    def tails(self, x: Value) -> tuple[Value, Value]:
        z = self.to_normal(x)
        return special.ndtr(z), special.ndtr(-z)


class Lognormal(Normal):
    """Its `mean` and `std` are those of the logarithm."""

    def from_normal(self, z: Value) -> Value:
        return np.exp(super().from_normal(z))

    def to_normal(self, x: Value) -> Value:
        return super().to_normal(np.log(np.maximum(x, 0)))


@dataclass(frozen=True)
class Gumbel:
    """Of largest values."""

    location: float
    scale: float

    def quantile(self, below: Value, above: Value) -> Value:
        return self.location - self.scale * np.log(_minus_log(below, above))

    def tails(self, x: Value) -> tuple[Value, Value]:
        rate = np.exp((self.location - x) / self.scale)
        return np.exp(-rate), -np.expm1(-rate)


@dataclass(frozen=True)
class Weibull:
    scale: float
    shape: float

    def quantile(self, below: Value, above: Value) -> Value:
        return self.scale * _minus_log(above, below) ** (1 / self.shape)

    def tails(self, x: Value) -> tuple[Value, Value]:
        power = (np.maximum(x, 0) / self.scale) ** self.shape
        return -np.expm1(-power), np.exp(-power)


@dataclass(frozen=True)
class Gamma:
    scale: float
    shape: float

    def quantile(self, below: Value, above: Value) -> Value:
        low = special.gammaincinv(self.shape, below)
        high = special.gammainccinv(self.shape, above)
        return self.scale * np.where(below < 0.5, low, high)

    def tails(self, x: Value) -> tuple[Value, Value]:
        reduced = np.maximum(x, 0) / self.scale
        return special.gammainc(self.shape, reduced), special.gammaincc(self.shape, reduced)


@dataclass(frozen=True)
class Uniform:
    lower: float
    upper: float

    @property
    def width(self) -> float:
        return self.upper - self.lower

    def quantile(self, below: Value, above: Value) -> Value:
        return np.where(
            below < 0.5, self.lower + self.width * below, self.upper - self.width * above
        )

    def tails(self, x: Value) -> tuple[Value, Value]:
        below = (x - self.lower) / self.width
        above = (self.upper - x) / self.width
        return np.clip(below, 0, 1), np.clip(above, 0, 1)


@dataclass(frozen=True)
class Beta:
    span: Uniform
    a: float
    b: float

    def quantile(self, below: Value, above: Value) -> Value:
        from_lower = self.span.width * special.betaincinv(self.a, self.b, below)
        from_upper = self.span.width * special.betaincinv(self.b, self.a, above)
        # Very far out betaincinv gives NaN, where the value is its bound to the last bit.
        return np.where(
            below < 0.5,
            self.span.lower + np.where(below >= 0, np.nan_to_num(from_lower), np.nan),
            self.span.upper - np.where(above >= 0, np.nan_to_num(from_upper), np.nan),
        )

    def tails(self, x: Value) -> tuple[Value, Value]:
        left, right = self.span.tails(x)
        return special.betainc(self.a, self.b, left), special.betainc(self.b, self.a, right)


@dataclass(frozen=True)
class Triangular:
    span: Uniform
    # The share of the span, and so of the probability, that lies below the mode.
    rise: float

    def quantile(self, below: Value, above: Value) -> Value:
        rising = self.span.lower + self.span.width * np.sqrt(below * self.rise)
        falling = self.span.upper - self.span.width * np.sqrt(above * (1 - self.rise))
        return np.where(below < self.rise, rising, falling)

    def tails(self, x: Value) -> tuple[Value, Value]:
        left, right = self.span.tails(x)
        rising = (left <= self.rise) & (self.rise > 0)
        tail = np.where(rising, left**2 / self.rise, right**2 / (1 - self.rise))
        return np.where(rising, tail, 1 - tail), np.where(rising, 1 - tail, tail)


def _lognormal(mean: float, std: float) -> Lognormal:
    variance = math.log1p((std / mean) ** 2)
    return Lognormal(math.log(mean) - variance / 2, math.sqrt(variance))


def _gumbel(mean: float, std: float) -> Gumbel:
    scale = std * math.sqrt(6) / math.pi
    return Gumbel(mean - np.euler_gamma * scale, scale)


def _weibull(mean: float, std: float) -> Weibull:
    def mismatch(inverse: float) -> float:
        spread = math.lgamma(1 + 2 * inverse) - 2 * math.lgamma(1 + inverse)
        return spread - math.log1p((std / mean) ** 2)

    inverse_shape = brentq(mismatch, 0, _WIDEST_WEIBULL, xtol=1e-15)
    return Weibull(mean / math.gamma(1 + inverse_shape), 1 / inverse_shape)


def _gamma(mean: float, std: float) -> Gamma:
    cov = std / mean
    return Gamma(mean * cov**2, cov**-2)


def _beta(mean: float, std: float, span: Uniform) -> Beta:
    place = (mean - span.lower) / span.width
    total = place * (1 - place) * (span.width / std) ** 2 - 1
    return Beta(span, place * total, (1 - place) * total)


def _triangular(mean: float, _std: float, span: Uniform) -> Triangular:
    rise = 3 * (mean - span.lower) / span.width - 1
    return Triangular(span, min(max(rise, 0.0), 1.0))


# By mean and deviation. Bounds truncate these.
OPEN: dict[str, Callable[[float, float], Family]] = {
    "normal": Normal,
    "lognormal": _lognormal,
    "gumbel": _gumbel,
    "weibull": _weibull,
    "gamma": _gamma,
    "exponential": _weibull,
}
# By mean, deviation and the span between their bounds.
BOUNDED: dict[str, Callable[[float, float, Uniform], Family]] = {
    "uniform": lambda _mean, _std, span: span,
    "beta": _beta,
    "triangular": _triangular,
}
# Those that start at zero, unless they are shifted.
POSITIVE = ("lognormal", "weibull", "gamma", "exponential")
