"""The default method: FORM, checked by sampling that owes it nothing."""

import math
import warnings
from dataclasses import dataclass, replace

import numpy as np
from scipy.cluster.vq import kmeans2
from scipy.special import ndtr

from hullrel.arrays import Array
from hullrel.errors import AnalysisError
from hullrel.reliability.design_points import DesignPoint
from hullrel.reliability.estimate import Estimate, Method
from hullrel.reliability.methods.form import AGREEMENT, first_order
from hullrel.reliability.methods.importance import Mixture, search_within_budget
from hullrel.reliability.methods.monte_carlo import MonteCarlo
from hullrel.reliability.methods.subset import Descent, Subset, repeat, spread_of
from hullrel.reliability.problem import Margin, OutOfCallsError

_SCOUTS = 10


def _scout(margin: Margin, rng: np.random.Generator) -> list[Descent]:
    """Small subset simulations need no gradient. They give a rough pf, and some failures."""
    with margin.rationed(margin.remaining // 4):
        chains = int(np.clip(margin.remaining // 2000, 10, 80))
        return repeat(margin, rng, chains, math.inf, least=_SCOUTS)


def _cost(mixture: Mixture, runs: list[Descent], pf: float) -> float:
    """Samples times CoV squared that the mixture needs, judged by failures that are new to it."""
    costs = [run.pf * mixture.weights(run.failures).mean() for run in runs if run.pf]
    return max(sum(costs) / sum(run.pf for run in runs) / pf - 1, 1.0) if costs else math.inf


def _clustered(
    runs: list[Descent], points: list[DesignPoint], count: int, rng: np.random.Generator
) -> Mixture:
    failures = np.vstack([run.failures for run in runs])
    with warnings.catch_warnings(action="ignore"):
        centres, labels = kmeans2(
            failures, failures[rng.integers(len(failures), size=count)], minit="matrix"
        )
    centres = np.vstack([centres, *(point.u for point in points)])
    shares = np.bincount(labels, minlength=len(centres)) / len(failures)
    return Mixture(centres, 0.7 * shares + 0.3 / len(centres))


@dataclass(frozen=True, kw_only=True)
class Auto(Method):
    """`hints` are further starts for the search, such as the design points of a system's modes."""

    name = "auto"
    hints: tuple[Array, ...] = ()

    def _sample(
        self,
        margin: Margin,
        rng: np.random.Generator,
        points: list[DesignPoint],
        runs: list[Descent],
        calls: int,
    ) -> tuple[Estimate, str, str]:
        """The estimate, the method that gave it, and the reason for choosing that."""
        pf, cov = spread_of(runs)
        target, usable = self.target_cov, [point for point in points if point.beta > 0]
        if not pf and usable:
            return (
                Mixture.about(usable).estimate(margin, rng, target),
                "importance",
                "only the search for design points reached failure",
            )
        if not pf:
            return (
                MonteCarlo(target_cov=target).run(margin, rng),
                "monte-carlo",
                "no search found any failure",
            )
        first_order_pf = sum(ndtr(-point.beta) for point in usable)
        if (
            usable
            and pf < 0.02
            and abs(math.log(pf / first_order_pf)) < math.log(AGREEMENT) + 2 * cov
        ):
            cost = _cost(Mixture.about(usable), runs, pf)
            if cost < 20 * (1 + usable[0].beta):
                why = "every failure that subset simulation found lies near a design point"
                return (
                    Mixture.about(usable).estimate(margin, rng, target, cost / target**2),
                    "importance",
                    why,
                )
        if 1 / (pf * target**2) < margin.remaining or sum(run.pf > 0 for run in runs[::2]) < 2:
            return (
                MonteCarlo(target_cov=target).run(margin, rng),
                "monte-carlo",
                "it assumes nothing, and is affordable here",
            )
        mixtures = [_clustered(runs[::2], usable, count, rng) for count in (1, 4, 16)]
        cost, best = min(
            (_cost(mixture, runs[1::2], pf), index) for index, mixture in enumerate(mixtures)
        )
        if cost < cov**2 * calls / 2:
            why = (
                "the design points do not describe the failures that subset simulation found, "
                "so it sampled about those"
            )
            return mixtures[best].estimate(margin, rng, target, cost / target**2), "importance", why
        return (
            Subset(target_cov=target).run(margin, rng),
            "subset",
            "the failures do not gather about a few points",
        )

    def run(self, margin: Margin, rng: np.random.Generator) -> Estimate:
        try:
            points = search_within_budget(margin, rng, self.hints)
        except OutOfCallsError:
            points = []
        before = margin.calls
        runs = _scout(margin, rng)
        estimate, used, why = self._sample(margin, rng, points, runs, margin.calls - before)
        pf, cov = spread_of(runs)
        if pf and estimate.interval and pf > estimate.interval[1] * 1.5 * math.exp(4 * cov):
            raise AnalysisError(
                f"two samplers disagree: subset simulation gives about {pf:.2g}, "
                f"and {used} at most {estimate.interval[1]:.2g}"
            )
        details: dict[str, object] = {
            "used": used,
            "why": why,
            "form_beta": None,
            "form_agrees": False,
        }
        if not points:
            return replace(
                estimate, details=details | {"why": f"FORM found no design point; {why}"}
            )
        form = first_order(margin.vector, points[0])
        agrees = bool(form.pf and estimate.pf and 1 / AGREEMENT < form.pf / estimate.pf < AGREEMENT)
        confirmed = "confirmed" if agrees else "not confirmed"
        verdict = f"FORM's beta of {points[0].beta:.3f} is {confirmed} by sampling; {why}"
        details |= {
            "why": verdict,
            "form_beta": form.beta,
            "form_agrees": agrees,
            "design_points": len(points),
        }
        return replace(
            estimate,
            alpha=form.alpha,
            design_point=form.design_point,
            partial_factors=form.partial_factors,
            details=details,
        )
