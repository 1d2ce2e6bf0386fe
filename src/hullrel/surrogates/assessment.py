"""What a surface says of pf, how sure it is, and where a run would help most."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from hullrel.arrays import Array
from hullrel.reliability.design_points import DesignPoint, Search
from hullrel.reliability.estimate import index_of
from hullrel.reliability.mixture import Mixture
from hullrel.reliability.problem import fails
from hullrel.surrogates.costly import Costly, Runs
from hullrel.surrogates.surface import Surface

_POPULATION, _CANDIDATES = 4000, 300
# However the fitted kernel has it, no more of the error than this allows is trusted to cancel.
# With more inputs there is more room to cancel in, so beyond this many it falls with their root.
_LEAST_COHERENCE, _FEW_INPUTS = 0.3, 5
# The share of the population that is spread wide, and its reach while no failure is known.
_WIDE_SHARE, _BLIND_REACH = 0.3, 5
# Design points this much further out than the nearest are still followed, and this many of them.
_FOLLOWED, _MOST_POINTS = 2.5, 10
# Further starts for the search, among the likeliest places that fail or may fail.
_LEADS = 3
_TRIES = 10
# What a run that only bounds a branch is worth, beside one that gives its value.
_USE_OF_A_BOUND = 0.02
# The finite difference for searches on a surface, in deviations.
STEP = 1e-3


@dataclass(frozen=True)
class Assessment:
    """All betas come from one population, so their differences are free of sampling noise."""

    # With the whole surface two deviations lower, as it is, and two higher.
    shifted: tuple[float, float, float]
    # The surface does not err the same way everywhere. This share of such a shift does not cancel.
    coherence: float
    points: list[DesignPoint]
    # Of each member of the population: its features, the branch that is nearest to failing there,
    # and its probability times the chance that the surface has it on the wrong side.
    features: Array
    branches: Array
    doubt: Array
    # Rows of u from which the next search for design points should start.
    leads: list[Array]

    @property
    def beta(self) -> float:
        return self.shifted[1]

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


def _sampler(points: list[DesignPoint], size: int) -> Mixture:
    if points:
        return Mixture.about(points, _WIDE_SHARE)
    return Mixture(np.full((1, size), _BLIND_REACH / size**0.5), np.ones(1), 0.999)


def _beta(g: Array, weights: Array, origin_fails: bool) -> float:
    """The side away from the origin is the rare one, which the weights measure well."""
    index = index_of(min(np.mean(weights * (fails(g) != origin_fails)), 1.0))
    return -index if origin_fails else index


def _coherence(
    surface: Surface, features: Array, branches: Array, band: Array, rng: np.random.Generator
) -> float:
    """The deviation of the mean error over the doubtful band, each in its own deviations."""
    if not band.sum() > 0:
        return 1.0
    rows = rng.choice(len(band), _CANDIDATES // 2, p=band / band.sum())
    covariance = surface.covariance(features[rows], branches[rows])
    deviations = np.sqrt(np.maximum(np.diag(covariance), 1e-300))
    mean_correlation = np.mean(np.clip(covariance / np.outer(deviations, deviations), -1, 1))
    least = _LEAST_COHERENCE * min(_FEW_INPUTS / features.shape[1], 1) ** 0.5
    return float(np.clip(np.sqrt(max(mean_correlation, 0)), least, 1))


def _leads(u: Array, likelihood: Array, points: list[DesignPoint]) -> list[Array]:
    """The design points, and the likeliest members that lie well short of all their planes."""
    for point in points:
        likelihood = np.where(-u @ point.normal < point.beta - 1, likelihood, 0)
    likeliest = np.argsort(-likelihood)[:_LEADS]
    return [*(point.u for point in points), *u[likeliest[likelihood[likeliest] > 0]]]


def assess(
    costly: Costly, surface: Surface, starts: Sequence[Array], rng: np.random.Generator
) -> Assessment:
    """Sample about the design points, and judge each sample by a low, a mean and a high surface.

    The design points are searched for from `starts`, which are rows of u.
    """
    margin = costly.on(surface)
    origin = np.zeros(margin.size)
    points = Search(margin, STEP).from_starts([origin, *starts])[:_MOST_POINTS]
    points = [point for point in points if abs(point.beta) < abs(points[0].beta) + _FOLLOWED]
    sampler = _sampler(points, margin.size)
    u = sampler.draw(rng, _POPULATION)
    weights = sampler.weights(u)

    values = costly.vector.values(u)
    features = costly.features(values)
    means, deviations = surface.moments(features)
    low, middle, high = (
        np.array([costly.margin(response, values) for response in means + shift * deviations])
        for shift in (-2, 0, 2)
    )
    # By how many of its own deviations each branch is safe.
    safety = np.nan_to_num(middle / np.maximum((high - low) / 4, 1e-300))
    branches = safety.argmin(axis=0)
    low, middle, high = low.min(axis=0), middle.min(axis=0), high.min(axis=0)

    origin_fails = margin.one(origin) < 0
    least, beta, most = (_beta(g, weights, origin_fails) for g in (low, middle, high))
    band = np.where(fails(low) != fails(high), weights, 0)
    return Assessment(
        shifted=(least, beta, most),
        coherence=_coherence(surface, features, branches, band, rng),
        points=points,
        features=features,
        branches=branches,
        doubt=weights * ndtr(-np.minimum(np.abs(safety.min(axis=0)), 8)),
        leads=_leads(u, np.where(fails(low), weights, 0), points),
    )


def _beside_runs(surface: Surface, runs: Array, branches: Array, rng: np.random.Generator) -> Array:
    """Features near runs on the given branches, but further in. A steep branch shows only there."""
    rows = [rng.choice(np.flatnonzero(surface.labels == branch)) for branch in branches]
    inward = rng.uniform(0.6, 1, (len(rows), 1))
    return inward * runs[rows] + rng.standard_normal((len(rows), runs.shape[1]))


def _chance_to_show(surface: Surface, features: Array, branches: Array) -> Array:
    """That a run lies on the given branch, and so tells its value and not just a bound on it."""
    means, deviations = surface.moments(features)
    own = branches, np.arange(len(branches))
    others = means.copy()
    others[own] = np.inf
    return ndtr((others.min(axis=0) - means[own]) / deviations[own])


def most_informative(
    runs: Runs, surface: Surface, found: Assessment, count: int, rng: np.random.Generator
) -> Array:
    """Features of the runs that in turn most reduce the variance where the surface may be wrong.

    Failed runs count as made, so that no run is put beside them.
    """
    chances = found.doubt + 1e-300
    chosen = rng.choice(len(chances), _CANDIDATES, p=chances / chances.sum())
    members, repeats = np.unique(chosen, return_counts=True)
    failed = runs.failed_features
    features = [failed, found.features[members]]
    meant = [surface.moments(failed)[0].argmin(axis=0), found.branches[members]]
    if surface.labels.any():
        meant.append(found.branches[chosen[: _CANDIDATES // 3]])
        features.append(_beside_runs(surface, runs.features, meant[-1], rng))
    candidates, branches = np.vstack(features), np.concatenate(meant)
    covariance = surface.covariance(candidates, branches)
    use = _chance_to_show(surface, candidates, branches) ** 2 + _USE_OF_A_BOUND

    # Rounding leaves a little variance at a run, which must not be divided by.
    least = 1e-6 * np.abs(np.diag(covariance)) + 1e-300
    need = np.zeros(len(candidates))
    need[len(failed) : len(failed) + len(members)] = repeats
    need /= np.maximum(np.diag(covariance), least)
    picks: list[int] = []
    for turn in range(min(len(failed) + count, len(candidates))):
        variances = np.maximum(np.diag(covariance), least)
        pick = turn
        if turn >= len(failed):
            gain = use * (need @ covariance**2) / variances
            gain[picks] = -1
            pick = int(gain.argmax())
        picks.append(pick)
        covariance = covariance - np.outer(covariance[pick], covariance[pick] / variances[pick])
    return candidates[picks[len(failed) :]]


def on_branch(
    runs: Runs, surface: Surface, branch: int, count: int, rng: np.random.Generator
) -> Array:
    """Features of runs that are likely to lie on a branch, as near the origin as that allows."""
    branches = np.full(_TRIES * count, branch)
    candidates = _beside_runs(surface, runs.features, branches, rng)
    chances = _chance_to_show(surface, candidates, branches)
    return candidates[np.argsort(np.linalg.norm(candidates, axis=1) / chances)[:count]]
