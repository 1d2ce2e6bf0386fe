"""What a surface says of the failure probability, how sure it is, and where a run would help most."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from hullrel.arrays import Array, Value, Values
from hullrel.reliability.design_points import DesignPoint, Search
from hullrel.reliability.estimate import index_of
from hullrel.reliability.methods.importance import Mixture
from hullrel.reliability.problem import Margin, Problem, fails
from hullrel.reliability.vector import RandomVector
from hullrel.surrogates.surface import Surface

_POPULATION, _CANDIDATES = 16_000, 600
# However the fitted kernel has it, no more of the error than this allows is trusted to cancel.
_LEAST_COHERENCE = 0.3


@dataclass(frozen=True)
class Costly:
    """A limit state `margin(response, values)` that rises with a costly response of some of the variables."""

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
    """All betas come from one weighted population, so that their differences are free of sampling noise."""

    # With the whole surface two deviations lower, as it is, and two higher.
    shifted: tuple[float, float, float]
    # The surface does not err the same way everywhere. This is the share of such a shift that does not cancel in pf.
    coherence: float
    points: list[DesignPoint]
    population: Array
    # The probability that each member stands for, times the chance that the surface has it on the wrong side.
    doubt: Array
    # The probability, over pf, of what lies away from every design point and is safe by less than seven deviations.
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
    """The deviation of the surface's mean error over the band of doubtful points, each in units of its own
    deviation."""
    if not band.sum() > 0:
        return 1.0
    covariance = surface.covariance(
        costly.features(
            costly.vector.values(u[rng.choice(len(u), _CANDIDATES, p=band / band.sum())])
        )
    )
    deviations = np.sqrt(np.diag(covariance))
    return float(
        np.clip(
            np.sqrt(max(np.mean(covariance / np.outer(deviations, deviations)), 0)),
            _LEAST_COHERENCE,
            1,
        )
    )


def assess(costly: Costly, surface: Surface, rng: np.random.Generator) -> Assessment:
    margins = [costly.on(surface, deviations) for deviations in (-2, 0, 2)]
    feared, points = (Search(margin, step=1e-3).everywhere(rng) for margin in margins[:2])
    size = len(costly.vector)
    if points or feared:
        shares = [Mixture.about(group) for group in (points, feared) if group]
        mixture = Mixture(
            np.vstack([part.centres for part in shares]),
            np.concatenate([part.shares for part in shares]) / len(shares),
            0.3,
        )
    else:
        mixture = Mixture(np.full((1, size), 5 / size**0.5), np.ones(1), 0.999)
    u = mixture.draw(rng, _POPULATION)
    weights, (low, middle, high) = mixture.weights(u), (margin(u) for margin in margins)
    # The side away from the origin is the rare one, which the weights measure well.
    inverted = margins[1].one(np.zeros(size)) < 0
    a, b, c = (
        (-1 if inverted else 1) * index_of(min(np.mean(weights * (fails(g) != inverted)), 1.0))
        for g in (low, middle, high)
    )
    certainty = np.abs(middle) / np.maximum((high - low) / 4, 1e-300)
    # Where another mode takes over, the response has a kink that a smooth kernel underrates.
    # So far more is asked there.
    remote = (fails(middle) == inverted) & (certainty < 7)
    for point in points:
        remote &= u @ point.u < np.linalg.norm(point.u) * (abs(point.beta) - 0.8)
    doubt = weights * np.maximum(
        ndtr(-np.minimum(certainty, 8.0)), 0.2 * remote * (8 - certainty) / 8
    )
    coherence = _coherence(costly, surface, u, weights * (fails(low) != fails(high)), rng)
    return Assessment(
        (a, b, c),
        coherence,
        points,
        u,
        np.nan_to_num(doubt),
        float(np.mean(weights * remote) / ndtr(-abs(b))),
    )


def most_informative(
    costly: Costly,
    surface: Surface,
    found: Assessment,
    taken: list[dict[str, float]],
    count: int,
    rng: np.random.Generator,
) -> list[dict[str, float]]:
    """Runs that, one after another, most reduce the surface's variance where it may be wrong about failure.

    Runs that are `taken` already, such as failed ones, count as made, so that they are not chosen again.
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
