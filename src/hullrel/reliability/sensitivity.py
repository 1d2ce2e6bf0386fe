"""What matters: how beta answers to each variable, and each one's share of a variance."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from hullrel.arrays import Array, Value, Values
from hullrel.reliability.distributions import Distribution
from hullrel.reliability.problem import Problem
from hullrel.reliability.vector import RandomVector

MEAN_FACTORS, COV_FACTORS = (0.9, 0.95, 1.0, 1.05, 1.1), (0.5, 0.75, 1.0, 1.25, 1.5)
_STEP = 0.005
_SOBOL_BASE, _SOBOL_BATCH = 2**14, 2**15
# The cost grows with the number of variables, so from this many on the sample is smaller.
_MANY_VARIABLES = 30


def with_marginal(problem: Problem, name: str, marginal: Distribution) -> Problem:
    return Problem(
        RandomVector({**problem.vector.marginals, name: marginal}, problem.vector.correlations),
        problem.function,
    )


def with_fixed(problem: Problem, name: str) -> Problem:
    """With one variable held at its median."""
    median = float(problem.vector.marginals[name].from_normal(0.0))
    rest = problem.vector.only(set(problem.vector.names) - {name})
    return Problem(
        rest,
        lambda values: problem.function(
            {**values, name: np.full(len(next(iter(values.values()))), median)}
        ),
    )


@dataclass(frozen=True)
class Influence:
    """How beta answers to one variable.

    An elasticity is the relative change of beta over that of the mean (at one CoV), or of the CoV
    (at one mean).
    """

    mean_elasticity: float | None
    cov_elasticity: float | None
    # Beta with the variable held at its median, over beta.
    omission_factor: float | None
    # Beta at each of MEAN_FACTORS and COV_FACTORS.
    beta_by_mean: list[float | None]
    beta_by_cov: list[float | None]


def influence(
    problem: Problem, name: str, beta: float, beta_of: Callable[[Problem], float | None]
) -> Influence:
    """Of the variable `name` on the problem's `beta`. `beta_of` solves each changed problem."""
    marginal = problem.vector.marginals[name]

    def by_mean(factor: float) -> float | None:
        return beta_of(with_marginal(problem, name, marginal.scaled(factor)))

    def by_cov(factor: float) -> float | None:
        return beta_of(with_marginal(problem, name, marginal.widened(factor)))

    def elasticity(changed: Callable[[float], float | None]) -> float | None:
        up, down = changed(1 + _STEP), changed(1 - _STEP)
        return None if up is None or down is None or not beta else (up - down) / (2 * _STEP * beta)

    without = beta_of(with_fixed(problem, name)) if len(problem.vector) > 1 else None
    omission = without / beta if without is not None and beta else None
    return Influence(
        elasticity(by_mean),
        elasticity(by_cov),
        omission,
        list(map(by_mean, MEAN_FACTORS)),
        list(map(by_cov, COV_FACTORS)),
    )


def sobol_indices(
    vector: RandomVector, response: Callable[[Values], Value], seed: int
) -> dict[str, tuple[float, float]]:
    """First-order and total index of each variable, by Saltelli's scheme in SciPy.

    The variables must be independent.
    """
    from scipy import stats

    def evaluate(shares: Array) -> Array:
        u = ndtri(np.clip(shares.T, 1e-15, 1 - 1e-15))
        batches = np.split(u, range(_SOBOL_BATCH, len(u), _SOBOL_BATCH))
        y = np.concatenate(
            [np.broadcast_to(response(vector.values(batch)), len(batch)) for batch in batches]
        )
        # SciPy cannot take one response of one variable, so it is given the response twice.
        return np.array([y, y])

    base = _SOBOL_BASE if len(vector) < _MANY_VARIABLES else _SOBOL_BASE // 16
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        found = stats.sobol_indices(
            func=evaluate,
            n=base,
            dists=[stats.uniform()] * len(vector),
            rng=np.random.default_rng(seed),
        )
    first, total = (
        np.reshape(indices, (2, -1))[0].tolist()
        for indices in (found.first_order, found.total_order)
    )
    return dict(zip(vector.names, zip(first, total, strict=True), strict=True))
