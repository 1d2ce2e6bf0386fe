"""What a surface says of pf, how sure it is, and where a run would help most."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from hullrel.arrays import Array, Value, Values
from hullrel.reliability.design_points import DesignPoint, Search
from hullrel.reliability.estimate import index_of
from hullrel.reliability.mixture import Mixture
from hullrel.reliability.problem import Margin, Problem, fails
from hullrel.reliability.vector import RandomVector
from hullrel.surrogates.surface import Surface

_POPULATION, _CANDIDATES = 16_000, 600
# However the fitted kernel has it, no more of the error than this allows is trusted to cancel.
_LEAST_COHERENCE = 0.3
# Where another mode takes over, the response has a kink that a smooth kernel underrates. So away
# from the design points, a place must be safe by this many deviations of the surface.
_SURELY_SAFE, _CERTAIN = 7, 8
# What lies within this of a design point's plane belongs to that point.
_NEAR_PLANE = 0.8
_HIDING_WEIGHT = 0.2
# The share of the population that is spread wide, and its reach while no failure is known.
_WIDE_SHARE, _BLIND_REACH = 0.3, 5


@dataclass(frozen=True)
class Costly:
    """A limit state `margin(response, values)` that rises with a costly response of `inputs`."""

    vector: RandomVector
    inputs: RandomVector
    # For a batch of input values: each response, or None where the run failed.
    evaluate: Callable[[list[dict[str, float]]], Sequence[float | None]]
    margin: Callable[[Value, Values], Value] = lambda response, _: response

    def features(self, values: Values) -> Array:
        return np.atleast_2d(np.clip(self.inputs.normals(values), -40, 40))

    def response(self, surface: Surface, values: Values, deviations: float = 0.0) -> Array:
        return surface.predict(self.features(values), deviations)

    def on(self, surface: Surface, deviations: float = 0.0) -> Margin:
        return Margin(
            Problem(
                self.vector,
                lambda values: self.margin(self.response(surface, values, deviations), values),
            )
        )

    def inputs_at(self, u: Array) -> dict[str, float]:
        return {
            name: value
            for name, value in self.vector.point(u).items()
            if name in self.inputs.marginals
        }


@dataclass(frozen=True)
class Assessment:
    """All betas come from one population, so their differences are free of sampling noise."""

    # With the whole surface two deviations lower, as it is, and two higher.
    shifted: tuple[float, float, float]
    # The surface does not err the same way everywhere. This share of such a shift does not cancel.
    coherence: float
    points: list[DesignPoint]
    population: Array
    # Each member's probability, times the chance that the surface has it on the wrong side.
    doubt: Array
    # The probability, over pf, of the region where another mode could hide.
    unexplored: float

    @property
    def betas(self) -> tuple[float, float, float]:
        """Beta, between the bounds that lie two of its own deviations away."""
        low, middle, high = self.shifted
        return (
            middle + self.coherence * (low - middle),
            middle,
            middle + self.coherence * (high - middle),
        )

    @property
    def width(self) -> float:
        low, middle, high = self.betas
        return max(middle - low, high - middle) if np.isfinite(self.betas).all() else np.inf


def _coherence(
    costly: Costly, surface: Surface, u: Array, band: Array, rng: np.random.Generator
) -> float:
    """The deviation of the mean error over the doubtful band, each in its own deviations."""
    if not band.sum() > 0:
        return 1.0
    members = u[rng.choice(len(u), _CANDIDATES, p=band / band.sum())]
    covariance = surface.covariance(costly.features(costly.vector.values(members)))
    deviations = np.sqrt(np.diag(covariance))
    mean_correlation = np.mean(covariance / np.outer(deviations, deviations))
    return float(np.clip(np.sqrt(max(mean_correlation, 0)), _LEAST_COHERENCE, 1))


def _sampler(groups: list[list[DesignPoint]], size: int) -> Mixture:
    """About each group of design points equally, or far and wide if there are none."""
    parts = [Mixture.about(group) for group in groups if group]
    if not parts:
        return Mixture(np.full((1, size), _BLIND_REACH / size**0.5), np.ones(1), 0.999)
    centres = np.vstack([part.centres for part in parts])
    shares = np.concatenate([part.shares for part in parts]) / len(parts)
    return Mixture(centres, shares, _WIDE_SHARE)


def _beta(g: Array, weights: Array, origin_fails: bool) -> float:
    """The side away from the origin is the rare one, which the weights measure well."""
    index = index_of(min(np.mean(weights * (fails(g) != origin_fails)), 1.0))
    return -index if origin_fails else index


def _away_from(points: list[DesignPoint], u: Array) -> Array:
    away = np.ones(len(u), dtype=bool)
    for point in points:
        away &= u @ point.u < np.linalg.norm(point.u) * (abs(point.beta) - _NEAR_PLANE)
    return away


def assess(costly: Costly, surface: Surface, rng: np.random.Generator) -> Assessment:
    """Sample about the design points, and judge each sample by a low, a mean and a high surface."""
    margins = [costly.on(surface, deviations) for deviations in (-2, 0, 2)]
    feared = Search(margins[0], step=1e-3).everywhere(rng)
    points = Search(margins[1], step=1e-3).everywhere(rng)
    sampler = _sampler([points, feared], len(costly.vector))
    u = sampler.draw(rng, _POPULATION)
    weights = sampler.weights(u)

    low, middle, high = (margin(u) for margin in margins)
    origin_fails = margins[1].one(np.zeros(len(costly.vector))) < 0
    least, beta, most = (_beta(g, weights, origin_fails) for g in (low, middle, high))

    # How many of its own deviations the surface lies from the verdict changing.
    certainty = np.abs(middle) / np.maximum((high - low) / 4, 1e-300)
    may_hide = (fails(middle) == origin_fails) & (certainty < _SURELY_SAFE) & _away_from(points, u)
    chance_wrong = ndtr(-np.minimum(certainty, _CERTAIN))
    suspicion = np.where(may_hide, _HIDING_WEIGHT * (_CERTAIN - certainty) / _CERTAIN, 0)
    band = np.where(fails(low) != fails(high), weights, 0)
    return Assessment(
        shifted=(least, beta, most),
        coherence=_coherence(costly, surface, u, band, rng),
        points=points,
        population=u,
        doubt=np.nan_to_num(weights * np.maximum(chance_wrong, suspicion)),
        unexplored=float(np.mean(weights * may_hide) / ndtr(-abs(beta))),
    )


def most_informative(
    costly: Costly,
    surface: Surface,
    found: Assessment,
    taken: list[dict[str, float]],
    count: int,
    rng: np.random.Generator,
) -> list[dict[str, float]]:
    """Runs that, one after another, most reduce the variance where the surface may be wrong.

    Runs that are `taken` already, such as failed ones, count as made.
    """
    chosen = rng.choice(
        len(found.doubt), _CANDIDATES, p=(found.doubt + 1e-300) / (found.doubt + 1e-300).sum()
    )
    members, repeats = np.unique(chosen, return_counts=True)
    candidates = taken + [costly.inputs_at(u) for u in found.population[members]]
    covariance = surface.covariance(
        np.vstack([costly.features(candidate) for candidate in candidates])
    )
    need = np.append(np.zeros(len(taken)), repeats) / np.maximum(np.diag(covariance), 1e-300)
    picks: list[int] = []
    for turn in range(min(len(taken) + count, len(candidates))):
        gain = need @ covariance**2 / np.maximum(np.diag(covariance), 1e-300)
        gain[picks] = -1
        picks.append(turn if turn < len(taken) else int(gain.argmax()))
        column = covariance[:, picks[-1]]
        covariance = covariance - np.outer(column, column) / max(column[picks[-1]], 1e-300)
    return [candidates[pick] for pick in picks[len(taken) :]]
