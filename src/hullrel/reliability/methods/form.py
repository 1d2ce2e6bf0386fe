"""The first-order reliability method."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from hullrel.errors import AnalysisError
from hullrel.reliability.design_points import DesignPoint, Search
from hullrel.reliability.estimate import Estimate, Method
from hullrel.reliability.methods.importance import Mixture
from hullrel.reliability.problem import Margin, fails
from hullrel.reliability.vector import RandomVector

# An approximation is called wrong when sampling shows pf to differ by more than this factor.
AGREEMENT = 1.25
_CHECK_SAMPLES = 4000


def first_order(vector: RandomVector, point: DesignPoint) -> Estimate:
    """The estimate that takes the surface as a plane at the design point."""
    values = vector.point(point.u)
    means = {name: marginal.moments[0] for name, marginal in vector.marginals.items()}
    return Estimate.of_beta(
        point.beta,
        alpha=dict(
            zip(vector.names, (vector.importance(point.normal) + 0.0).tolist(), strict=True)
        ),
        design_point=values,
        partial_factors={
            name: value / means[name] if means[name] else None for name, value in values.items()
        },
    )


def nearest_points(
    search: Search, rng: np.random.Generator, *, everywhere: bool = True
) -> list[DesignPoint]:
    points = (
        search.everywhere(rng)
        if everywhere
        else list(filter(None, [search.from_start(np.zeros(search.margin.size))]))
    )
    if points:
        return points
    if search.margin.undefined is not None:
        raise AnalysisError(
            f"no design point was found, "
            f"and the limit state returned NaN at {search.margin.undefined_example()}"
        )
    raise AnalysisError(
        "no design point was found: the limit state may never change sign, "
        "or may not be smooth; try `auto`"
    )


def spot_check(
    margin: Margin, points: list[DesignPoint], pf: float | None, rng: np.random.Generator
) -> list[str]:
    """Sample a little about the design points, and warn if an approximate pf does not hold."""
    if pf is None:
        return []
    mixture = Mixture.about(points, wide_share=0.2)
    u = mixture.draw(rng, _CHECK_SAMPLES)
    g, weights = margin(u), mixture.weights(u)
    warnings = margin.judge_undefined(float(weights @ np.isnan(g)) / len(u), pf)
    # The side of the surface away from the origin is the rare one.
    inverted = points[0].beta < 0
    claimed = float(ndtr(points[0].beta)) if inverted else pf
    if claimed < 1e-300:
        return warnings
    scores = weights * (fails(g) != inverted) / claimed
    ratio, error = scores.mean(), 2 * scores.std() / len(u) ** 0.5
    if ratio - error > AGREEMENT or ratio + error < 1 / AGREEMENT:
        sampled = np.clip(1 - ratio * claimed if inverted else ratio * claimed, 0, 1)
        rough = (
            f"a small sample gives about {sampled:.2g}"
            if 0 < sampled < 1
            else "a small sample contradicts it"
        )
        warnings.append(
            f"do not trust this pf: the failure surface has strong curvature or several parts, "
            f"and {rough}; use `auto`"
        )
    return warnings


def doubts(points: list[DesignPoint]) -> list[str]:
    found = []
    if len(points) > 1 and ndtr(-abs(points[1].beta)) > 0.05 * ndtr(-abs(points[0].beta)):
        found.append(
            f"there is a second design point, at beta {points[1].beta:.2f}, "
            "which this pf leaves out; use `auto`"
        )
    if points[0].kinked:
        found.append(
            "the failure surface has a kink at the design point, where no plane fits it; use `auto`"
        )
    return found


@dataclass(frozen=True, kw_only=True)
class Form(Method):
    """Without `checked` there is one start and no sampling, for inner loops and costly runs."""

    name = "form"
    sampling = False
    checked: bool = True
    step: float = 1e-4

    def run(self, margin: Margin, rng: np.random.Generator) -> Estimate:
        points = nearest_points(Search(margin, self.step), rng, everywhere=self.checked)
        estimate = first_order(margin.vector, points[0]).warn(*doubts(points))
        if not self.checked:
            return estimate
        estimate = replace(estimate, details={"design_points": len(points)})
        return estimate.warn(*spot_check(margin, points, estimate.pf, rng))
