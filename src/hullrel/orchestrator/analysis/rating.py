"""The pressure and depth at which beta has a target value."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from hullrel.errors import AnalysisError
from hullrel.orchestrator.analysis.prepared import QUICK, Prepared, method_of
from hullrel.orchestrator.analysis.systems import assess_system
from hullrel.reliability.estimate import Estimate, pf_of
from hullrel.reliability.methods.library import headline
from hullrel.reliability.problem import Problem


@dataclass(frozen=True)
class Rating:
    pressure: float
    depth: float
    beta: float
    # As they stand at the rated pressure, with any surrogate refined and checked there.
    modes: list[Prepared]


def first_order_beta(problem: Problem) -> float:
    """FORM's beta, or a large one of the right sign where no design point is in reach."""
    beta = QUICK(problem).beta
    if beta is None:
        with np.errstate(all="ignore"):
            return (
                40.0
                if problem.function(problem.vector.point(np.zeros(len(problem.vector)))) > 0
                else -40.0
            )
    return beta


def _crossing(beta_at: Callable[[float], float], target: float, scale: float) -> float:
    """Step outward from the capacity before bracketing, as FORM is least sure far from it."""
    low = high = scale
    while (best := beta_at(low)) < target:
        high, low = low, low / 1.5
        if low < scale / 1000:
            raise AnalysisError(
                f"no pressure gives a beta of {target:g}: it is only {best:.2f} with next to no load. "
                'A normal `model_factor` can be zero; give it distribution = "lognormal"'
            )
    while beta_at(high) >= target and high < 1000 * scale:
        high *= 1.5
    return brentq(lambda pressure: beta_at(pressure) - target, low, high, rtol=1e-5)


def _reported(mode: Prepared) -> Estimate:
    """What a run of the study would put first; or `auto`, where the study's samplers cannot see so rare an event."""
    estimates = {
        name: mode.estimate(method_of(mode.study, name))
        for name in mode.study.spec.analysis.methods
    }
    best = estimates[headline(estimates)]
    return (
        best
        if best.beta is not None and not best.warnings
        else mode.estimate(method_of(mode.study, "auto"))
    )


def rate(modes: Sequence[Prepared], target: float) -> Rating:
    """Of one limit state, or of several as a system.

    FORM finds the pressure, and the full analysis there corrects it.
    """
    if any(mode.capacity is None or mode.direct for mode in modes):
        raise AnalysisError(
            "only a formula or an FE surrogate can be rated, as the rating moves the study's [load]"
        )
    modes, offset = list(modes), 0.0
    scale = min(mode.capacity.nominal for mode in modes if mode.capacity)

    def quick(pressure: float) -> float:
        return min(first_order_beta(mode.loaded(pressure).problem) for mode in modes)

    beta: float | None = math.nan
    for _ in range(8):
        pressure = _crossing(quick, target + offset, scale)
        modes = [mode.loaded(pressure, relearn=True) for mode in modes]
        estimate = _reported(modes[0]) if len(modes) == 1 else assess_system(modes).estimate
        if (beta := estimate.beta) is None:
            raise AnalysisError(
                f"beta is unknown at {pressure:.4g} MPa: {estimate.reason or 'no failure was found'}"
            )
        if abs(beta - target) < 0.006:
            break
        offset = quick(pressure) - beta
    assert beta is not None
    if abs(beta - target) > 0.02:
        raise AnalysisError(
            f"the rating did not settle: beta is {beta:.3f} at {pressure:.4g} MPa; lower `target_cov`"
        )
    return Rating(pressure, modes[0].study.depth_at(pressure), beta, modes)


def beta_curve(mode: Prepared) -> dict[str, list[float | None]]:
    """FORM's beta against the mean load, from well below the study's to the capacity."""
    assert mode.capacity is not None
    load, nominal = mode.study.pressure({}), mode.capacity.nominal
    pressures = np.linspace(0.7 * min(load, 0.6 * nominal), max(nominal, load), 12).tolist()
    betas = [mode.sound_beta(mode.loaded(pressure).problem) for pressure in pressures]
    return {
        "pressure": pressures,
        "depth": list(map(mode.study.depth_at, pressures)),
        "beta": betas,
        "pf": list(map(pf_of, betas)),
    }
