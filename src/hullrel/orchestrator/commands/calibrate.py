"""Safety factors for a family of designs: Morandi (1994), eqs. 91 to 96."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_ndtr, logsumexp

from hullrel.arrays import Array
from hullrel.errors import AnalysisError, InputError
from hullrel.inputs.quantities import mean_of
from hullrel.inputs.tables import Column
from hullrel.inputs.units import RATIO
from hullrel.orchestrator.analysis.capacity import at_pressure
from hullrel.orchestrator.analysis.prepared import Prepared, prepare
from hullrel.orchestrator.analysis.rating import first_order_beta
from hullrel.orchestrator.commands.results import Record, Result
from hullrel.orchestrator.commands.run import check_runnable
from hullrel.orchestrator.runs.runner import Runner
from hullrel.reliability.problem import Problem
from hullrel.study.study import Study
from hullrel.study.variants import read_variants, variant

_WIDEST = 0.3, 30.0


@dataclass(frozen=True)
class Overdive:
    """The pressure that a boat may reach over its design pressure, and the most that the target's designs withstand."""

    factor: float = 1.0
    most: float = 1.0


@dataclass(frozen=True)
class _Family:
    modes: Sequence[Prepared]
    weights: Array

    def betas(self, factor: float) -> Array:
        """Each design loaded to its own mean capacity over the factor: eq. 96."""

        def beta(mode: Prepared) -> float:
            capacity, study = mode.capacity, mode.study
            assert capacity is not None
            scale = capacity.nominal / factor / study.pressure({})
            problem = Problem(
                mode.problem.vector,
                lambda values: (
                    capacity.factor(values) * capacity.function(values)
                    - scale * study.pressure(values)
                ),
            )
            return first_order_beta(problem)

        return np.array(list(map(beta, self.modes)))

    def mean_beta(self, betas: Array) -> float:
        """The beta of the weighted mean pf."""
        log_pf = logsumexp(log_ndtr(-betas), b=self.weights / self.weights.sum())
        return brentq(lambda beta: log_ndtr(-beta) - min(log_pf, -1e-15), -41, 41)

    def factor(self, target: float) -> float:
        """With one factor to choose, the constraint of eq. 94, that the mean pf is the target's, settles it."""
        low, high = 1.0, 2.0
        while self.mean_beta(self.betas(high)) < target:
            if (high := 1.5 * high) > _WIDEST[1]:
                raise AnalysisError(
                    f"no factor gives a beta of {target:g}, as a normal `model_factor` can be zero; "
                    'give it distribution = "lognormal"'
                )
        low = low if self.mean_beta(self.betas(low)) < target else _WIDEST[0]
        return brentq(
            lambda factor: self.mean_beta(self.betas(factor)) - target, low, high, xtol=1e-4
        )

    def relearned(self, factor: float) -> "_Family":
        modes = [
            mode.loaded(mode.capacity.nominal / factor, relearn=True)
            if mode.fe and mode.capacity
            else mode
            for mode in self.modes
        ]
        if reasons := [
            mode.learned.reason for mode in modes if mode.learned and mode.learned.reason
        ]:
            raise AnalysisError(reasons[0])
        return _Family(modes, self.weights)


def _calibrated(family: _Family, target: float, overdive: Overdive) -> Record:
    factor = family.factor(target)
    if any(mode.fe for mode in family.modes):
        family = family.relearned(factor)
        factor = family.factor(target)
    betas = family.betas(factor)
    # Format II keeps the risk that the target's designs run at their greatest overdive, whatever this boat's own is.
    model, load = factor / overdive.most, overdive.most / (overdive.most - overdive.factor + 1)
    return {
        "factor": factor,
        "beta_range": [betas.min(), betas.max()],
        "designs": len(betas),
        "spread": np.average((log_ndtr(-betas) - log_ndtr(-target)) ** 2, weights=family.weights)
        / np.log(10) ** 2,
        "betas": betas.tolist(),
        "format_ii": {
            "model_factor": model,
            "load_factor": load,
            "beta_at_design_pressure": family.mean_beta(family.betas(model * load)),
            "beta_at_overdive": family.mean_beta(family.betas(model * load / overdive.factor)),
        },
        "factor_for_target_at_overdive": factor * overdive.factor,
    }


def _grouped(modes: Sequence[Prepared], weights: Array) -> dict[str, _Family]:
    """Where the published factor depends on the hull, as that of `interframe` does, each regime is its own family."""
    members: dict[str, list[int]] = {}
    for index, mode in enumerate(modes):
        factor = mode.capacity.own.get("model_factor", 1.0) if mode.capacity else 1.0
        members.setdefault(
            f"model factor {mean_of(factor):.3g} / {getattr(factor, 'std', 0) / mean_of(factor):.2%}",
            [],
        ).append(index)
    return {
        label: _Family([modes[index] for index in indices], weights[indices])
        for label, indices in members.items()
    }


@dataclass(frozen=True, kw_only=True, repr=False)
class CalibrateResult(Result):
    study: Study
    overdive: Overdive
    # Each with the figures of the group that needs the highest factor, and all its `groups`.
    limit_states: dict[str, Record]

    def table(self) -> list[Record]:
        return [
            {
                "limit_state": name,
                "group": label,
                "designs": group["designs"],
                "target_beta": state["target_beta"],
                "factor": group["factor"],
            }
            | {
                "beta_low": group["beta_range"][0],
                "beta_high": group["beta_range"][1],
                **group["format_ii"],
            }
            for name, state in self.limit_states.items()
            for label, group in state["groups"].items()
        ]

    def _body(self) -> Record:
        return {
            "limit_states": self.limit_states,
            "overdive": self.overdive.factor,
            "max_overdive": self.overdive.most,
        }


def calibrate(
    study: Study, runner: Runner, designs: Path, target: float | None, overdive: Overdive
) -> CalibrateResult:
    """A limit state's own `target_beta` comes before the common one."""
    study = study if study.spec.load else at_pressure(study, 1.0)
    check_runnable(study, study.limit_states.values())
    for index, state in enumerate(study.limit_states.values()):
        if not state.has_capacity or not state.spec.surrogate:
            raise study.error(
                f"limit_state.{index}",
                "a safety factor divides a capacity; use a formula, or an FE model with its surrogate",
            )
        if (state.spec.target_beta or target) is None:
            raise study.error(
                f"limit_state.{index}.target_beta", "it is missing; add it, or give --target-beta"
            )
    table = read_variants(study, designs, {"weight": Column("weight", RATIO)})
    weights = np.array([row.values.get("weight", 1.0) for row in table.rows], dtype=float)
    if not (weights > 0).all():
        raise InputError(
            f"{designs}: weight: one is zero or negative; give positive weights, or remove the row"
        )
    variants = [variant(study, row.values, f"{designs}: line {row.line}") for row in table.rows]
    found, warnings, failures = dict[str, Record](), list(table.warnings), []
    for name, state in study.limit_states.items():
        aim = state.spec.target_beta or target or 0.0
        try:
            modes = [prepare(design, design.limit_states[name], runner) for design in variants]
            groups = {
                label: _calibrated(family, aim, overdive)
                for label, family in _grouped(modes, weights).items()
            }
        except AnalysisError as error:
            found[name] = {"factor": None, "beta_range": None, "target_beta": aim, "groups": {}}
            failures.append(f"{name}: {error}")
            continue
        found[name] = max(groups.values(), key=lambda group: group["factor"]) | {
            "target_beta": aim,
            "groups": groups,
        }
        if noted := [mode for mode in modes if mode.warnings]:
            warnings.append(
                f"{name}: {len(noted)} of {len(modes)} designs carry warnings, such as: {noted[0].warnings[0]}"
            )
        if len(groups) > 1:
            warnings.append(
                f"{name}: its model factor differs between the designs, so each group has its own factor, "
                "and the highest is put first"
            )
    return CalibrateResult(
        study=study, overdive=overdive, limit_states=found, warnings=warnings, failures=failures
    )
