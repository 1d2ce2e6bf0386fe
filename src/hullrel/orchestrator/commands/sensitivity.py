"""Which variables matter to each limit state, and which tolerance is worth tightening."""

from dataclasses import dataclass

import numpy as np

from hullrel.errors import AnalysisError, InputError
from hullrel.orchestrator.analysis.prepared import Prepared, method_of, prepare
from hullrel.orchestrator.commands.results import Record, Result
from hullrel.orchestrator.commands.run import check_runnable
from hullrel.orchestrator.runs.runner import Runner
from hullrel.reliability.problem import Problem
from hullrel.reliability.sensitivity import COV_FACTORS, MEAN_FACTORS, influence, sobol_indices
from hullrel.study.building.builder import AS_BUILT
from hullrel.study.study import Study

_COLUMNS = (
    "alpha",
    "mean_elasticity",
    "cov_elasticity",
    "omission_factor",
    "gain_if_cov_halved",
    "sobol_first",
    "sobol_total",
)


@dataclass(frozen=True, kw_only=True, repr=False)
class SensitivityResult(Result):
    study: Study
    limit_states: dict[str, Record]

    def table(self) -> list[Record]:
        return [
            {"limit_state": name, "variable": variable} | {key: row[key] for key in _COLUMNS}
            for name, state in self.limit_states.items()
            for variable, row in state["variables"].items()
        ]

    def _body(self) -> Record:
        return {
            "limit_states": self.limit_states,
            "mean_factors": MEAN_FACTORS,
            "cov_factors": COV_FACTORS,
        }


def _sobol(mode: Prepared) -> tuple[dict[str, tuple[float, float]], list[str]]:
    """Of the capacity; or of the limit state itself, where it has none."""
    vector, response = mode.problem.vector, mode.problem.function
    if mode.capacity:
        vector, response = (
            vector.only(
                name
                for name in vector.names
                if name != "model_factor" and not name.startswith("load.")
            ),
            mode.capacity.function,
        )
    if vector.correlations:
        return {}, ["Sobol indices are left out, as they hold for independent variables only"]
    if not len(vector):
        return {}, []
    with np.errstate(all="ignore"):
        if not np.isfinite(
            response(vector.values(np.random.default_rng(0).standard_normal((2**14, len(vector)))))
        ).all():
            return {}, ["Sobol indices are left out, as the response is not always a number"]
    return sobol_indices(vector, response, mode.study.spec.analysis.seed), []


def _of_mode(mode: Prepared) -> tuple[Record, list[str]]:
    if mode.direct:
        raise AnalysisError("it needs a surrogate; remove surrogate = false")
    form, (sobol, warnings) = mode.estimate(method_of(mode.study, "form")), _sobol(mode)
    if form.beta is None and (not sobol or mode.learned):
        raise AnalysisError(str(form.reason))
    beta, variables = mode.sound_beta(), {}

    def beta_of(problem: Problem) -> float | None:
        try:
            return None if beta is None else mode.sound_beta(problem)
        except (
            InputError,
            ValueError,
        ):  # The changed marginal cannot have the study's correlation.
            return None

    for name in mode.problem.vector.names:
        found, (first, total) = (
            influence(mode.problem, name, beta or 0.0, beta_of),
            sobol.get(name, (None, None)),
        )
        halved = found.beta_by_cov[COV_FACTORS.index(0.5)]
        gain = None if halved is None or beta is None else halved - beta
        variables[name] = {
            "alpha": (form.alpha or {}).get(name),
            **vars(found),
            "gain_if_cov_halved": gain,
            "sobol_first": first,
            "sobol_total": total,
        }
    variables = dict(
        sorted(
            variables.items(),
            key=lambda item: -abs(item[1]["alpha"] or item[1]["sobol_total"] or 0),
        )
    )
    built = {
        name: row["gain_if_cov_halved"]
        for name, row in variables.items()
        if name.startswith(AS_BUILT) and row["gain_if_cov_halved"]
    }
    warnings += [
        f"beta and its changes are FORM's: {text}"
        for text in [*form.warnings, *filter(None, [form.reason])]
    ]
    return {
        "beta": beta,
        "variables": variables,
        "worth_tightening": max(built, key=lambda name: built[name], default=None),
    }, warnings + mode.warnings


def sensitivity(study: Study, runner: Runner) -> SensitivityResult:
    check_runnable(study, study.limit_states.values())
    found, warnings, failures = {}, [], []
    for name, state in study.limit_states.items():
        try:
            found[name], notes = _of_mode(prepare(study, state, runner))
            warnings += [f"{name}: {text}" for text in notes]
        except AnalysisError as error:
            failures.append(f"{name}: {error}")
    return SensitivityResult(study=study, limit_states=found, warnings=warnings, failures=failures)
