"""Subset simulation (Au and Beck, 2001), repeated so that its spread is measured."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from hullrel.arrays import Array
from hullrel.errors import AnalysisError
from hullrel.reliability.estimate import Estimate, Method
from hullrel.reliability.methods.monte_carlo import MonteCarlo
from hullrel.reliability.problem import Margin, OutOfCallsError, fails
from hullrel.reliability.sampling import normal_rows, shortfall

# The length of a chain; each level keeps one sample in this many.
_CHAIN = 10
_MOST_LEVELS = 45
# A chain's stride, in deviations, is tuned so that this share of its moves is accepted.
_FIRST_STRIDE, _BEST_ACCEPTANCE = 0.6, 0.42
# When this many descents have met no failure, no more are tried.
_FRUITLESS = 3
# The descents that are aimed for; and the fewest, and the worst CoV, that still give an interval.
_DESCENTS, _FEWEST_DESCENTS, _WORST_COV = 24, 5, 0.35


@dataclass(frozen=True)
class Descent:
    """One simulation. Its pf is zero if it met no failure."""

    pf: float
    undefined: float
    failures: Array


def _ranked(margin: Margin, u: Array) -> Array:
    """The margin, with NaN as the deepest failure of all."""
    return np.nan_to_num(margin(u), nan=-np.inf, neginf=-1e308, posinf=np.inf)


def _refill(
    margin: Margin, rng: np.random.Generator, u: Array, g: Array, level: float, stride: float
) -> tuple[Array, Array, float]:
    """Chains from each row of `u` that stay below the level, their margins, and the new stride."""
    points, margins = [], []
    for _ in range(_CHAIN):
        # This move leaves the normal density unchanged.
        trial = math.sqrt(1 - stride**2) * u + stride * rng.standard_normal(u.shape)
        value = _ranked(margin, trial)
        accepted = value < level
        u = np.where(accepted[:, None], trial, u)
        g = np.where(accepted, value, g)
        points.append(u)
        margins.append(g)
        stride = min(1.0, stride * math.exp(0.5 * (accepted.mean() - _BEST_ACCEPTANCE)))
    return np.concatenate(points), np.concatenate(margins), stride


def descend(margin: Margin, rng: np.random.Generator, chains: int) -> Descent:
    """Each level keeps the lowest tenth of its samples, and refills the rest from those."""
    u = normal_rows(rng, chains * _CHAIN, margin.size)
    g = _ranked(margin, u)
    probability = 1.0
    stride = _FIRST_STRIDE
    last_level = math.inf
    for _ in range(_MOST_LEVELS):
        # To keep what lies strictly below the next value is unbiased, and copes with plateaus.
        level = np.partition(g, chains)[chains]
        kept = np.flatnonzero(g < level)
        if level <= 0 or level >= last_level or not len(kept):
            break
        last_level = level
        probability *= len(kept) / len(g)
        seeds = np.resize(rng.permutation(kept), chains)
        u, g, stride = _refill(margin, rng, u[seeds], g[seeds], level, stride)
    return Descent(probability * fails(g).mean(), probability * np.isneginf(g).mean(), u[fails(g)])


def repeat(
    margin: Margin, rng: np.random.Generator, chains: int, target_cov: float, least: int
) -> list[Descent]:
    """At least `least` runs, and more until the target is met, as far as the evaluations last."""
    runs: list[Descent] = []
    start = margin.calls
    try:
        while len(runs) < least or spread_of(runs)[1] > target_cov:
            # A run that is cut short would be a long one, and dropping it would bias the mean.
            if runs and margin.remaining < 1.3 * (margin.calls - start) / len(runs):
                break
            run = descend(margin, rng, chains)
            runs.append(
                run if len(runs) < least else Descent(run.pf, run.undefined, run.failures[:0])
            )
            if len(runs) == _FRUITLESS and not any(run.pf for run in runs):
                break
    except OutOfCallsError:
        pass
    return runs


def spread_of(runs: list[Descent]) -> tuple[float, float]:
    """The mean pf, and its coefficient of variation."""
    pf = np.array([run.pf for run in runs])
    if len(runs) < 2 or not pf.any():
        return float(pf.sum()), math.inf
    return float(pf.mean()), float((pf / pf.mean()).std(ddof=1) / math.sqrt(len(runs)))


class Subset(Method):
    name = "subset"

    def run(self, margin: Margin, rng: np.random.Generator) -> Estimate:
        chains = int(np.clip(min(margin.remaining / 4000, 2**18 / margin.size), 20, 500))
        # A twentieth is kept back, for a bound by plain sampling if no failure is met.
        with margin.rationed(margin.remaining - margin.remaining // 20):
            runs = repeat(margin, rng, chains, self.target_cov, least=_DESCENTS)
        pf, cov = spread_of(runs)
        if not pf:
            return MonteCarlo(target_cov=self.target_cov).run(margin, rng)
        warnings = margin.judge_undefined(float(np.mean([run.undefined for run in runs])), pf)
        if len(runs) < _FEWEST_DESCENTS or cov > _WORST_COV:
            raise AnalysisError(
                f"its runs are too few or too scattered to give an interval (pf about {pf:.1g}); "
                "raise `samples`"
            )
        # The runs are skewed, so the interval widens as their scatter grows.
        spread = math.exp(stdtrit(len(runs) - 1, 0.98) * max(cov, 1 / margin.calls) * (1 + 2 * cov))
        return Estimate.of_pf(
            pf,
            interval=(pf / spread, min(pf * spread, 1.0)),
            warnings=warnings + shortfall(cov, self.target_cov),
        )
