"""Subset simulation (Au and Beck, 2001), repeated independently so that its spread is measured and not modelled."""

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

_CHAIN = 10
_MOST_LEVELS = 45


@dataclass(frozen=True)
class Descent:
    """One run. Its pf is zero if it met no failure."""

    pf: float
    undefined: float
    failures: Array


def descend(margin: Margin, rng: np.random.Generator, chains: int) -> Descent:
    """Each level keeps the lowest tenth, and refills it by chains that leave the normal density unchanged."""

    def evaluate(u: Array) -> Array:
        return np.nan_to_num(margin(u), nan=-np.inf, neginf=-1e308, posinf=np.inf)

    u = normal_rows(rng, chains * _CHAIN, margin.size)
    g, probability, stride, last = evaluate(u), 1.0, 0.6, math.inf
    for _ in range(_MOST_LEVELS):
        # Keeping what lies strictly below the next value makes the estimate unbiased, and copes with plateaus.
        level = np.partition(g, chains)[chains]
        if level <= 0 or not (level < last and (g < level).any()):
            break
        kept, last = np.flatnonzero(g < level), level
        probability *= len(kept) / len(g)
        seeds = np.resize(rng.permutation(kept), chains)
        states = [(u[seeds], g[seeds])]
        for _ in range(_CHAIN):
            here, value = states[-1]
            trial = math.sqrt(1 - stride**2) * here + stride * rng.standard_normal(here.shape)
            new = evaluate(trial)
            accepted = new < level
            states.append(
                (np.where(accepted[:, None], trial, here), np.where(accepted, new, value))
            )
            stride = min(1.0, stride * math.exp(0.5 * (accepted.mean() - 0.42)))
        u, g = (np.concatenate(part) for part in zip(*states[1:], strict=True))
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
            if len(runs) == 3 and not any(run.pf for run in runs):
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
        budget = margin.budget
        margin.budget -= margin.remaining // 20
        runs = repeat(margin, rng, chains, self.target_cov, least=24)
        margin.budget = budget
        pf, cov = spread_of(runs)
        if not pf:
            return MonteCarlo(target_cov=self.target_cov).run(margin, rng)
        warnings = margin.judge_undefined(float(np.mean([run.undefined for run in runs])), pf)
        if len(runs) < 5 or cov > 0.35:
            raise AnalysisError(
                f"its runs are too few or too scattered to give an interval (pf about {pf:.1g}); raise `samples`"
            )
        # The runs are skewed, so the interval widens as their scatter grows.
        spread = math.exp(stdtrit(len(runs) - 1, 0.98) * max(cov, 1 / margin.calls) * (1 + 2 * cov))
        return Estimate.of_pf(
            pf,
            interval=(pf / spread, min(pf * spread, 1.0)),
            warnings=warnings + shortfall(cov, self.target_cov),
        )
