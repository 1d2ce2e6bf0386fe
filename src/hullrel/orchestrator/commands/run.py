"""The main job: the reliability of every limit state of a study."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from hullrel.errors import AnalysisError
from hullrel.hull.mass import mass
from hullrel.orchestrator.analysis.fe import Job
from hullrel.orchestrator.analysis.prepared import Prepared, method_of, prepare
from hullrel.orchestrator.analysis.rating import Rating, beta_curve, rate
from hullrel.orchestrator.analysis.systems import assess_system
from hullrel.orchestrator.commands.results import Record, Result
from hullrel.orchestrator.runs.runner import Runner
from hullrel.reliability.estimate import Estimate, indices_of
from hullrel.reliability.methods.library import headline
from hullrel.reliability.system import SystemEstimate
from hullrel.solvers import Outcome
from hullrel.study.limit_states import LimitState
from hullrel.study.study import Study
from hullrel.surrogates.learning import Learned


def mass_of(study: Study) -> float | None:
    return mass(study.builder.hull({}), study.means["material.density"]) if study.has_hull else None


def _check(mode: Prepared) -> Record | None:
    if not (mode.learned and mode.learned.check):
        return None
    return dict(
        zip(
            ("predicted", "solved"),
            map(math.exp if mode.fe else float, mode.learned.check),
            strict=True,
        )
    )


def _rated(rating: Rating | None, asked: bool) -> Record:
    if rating is None:
        return {"rated_pressure": None, "rated_depth": None} if asked else {}
    checks = {mode.state.name: _check(mode) for mode in rating.modes if mode.learned}
    return {
        "rated_pressure": rating.pressure,
        "rated_depth": rating.depth,
        "rated_beta": rating.beta,
        "rated_checks": checks,
    }


@dataclass(frozen=True, kw_only=True)
class LimitStateResult:
    """`pf`, `beta` and `capacity` are the headline; `methods` holds each method's own estimate."""

    name: str
    methods: dict[str, Estimate]
    mode: Prepared | None = None
    warnings: list[str] = field(default_factory=list)
    # FE runs used, and how many of them were not in the store.
    fe_runs: tuple[int, int] = (0, 0)
    rating: Rating | None = None
    curve: Record | None = None

    @property
    def best(self) -> Estimate:
        return self.methods[headline(self.methods)]

    @property
    def pf(self) -> float | None:
        return self.best.pf

    @property
    def beta(self) -> float | None:
        return self.best.beta

    @property
    def capacity(self) -> float | None:
        return self.mode.capacity.nominal if self.mode and self.mode.capacity else None

    @property
    def learned(self) -> Learned | None:
        return self.mode.learned if self.mode else None

    @property
    def beta_interval(self) -> tuple[float, float] | None:
        """What sampling and any surrogate leave open. None for a first- or second-order answer on a formula."""
        if self.best.interval is None and self.learned is None:
            return None
        _, low, middle, high = self.learned.history[-1] if self.learned else (0, 0, 0, 0)
        if self.best.interval:
            least, most = indices_of(self.best.interval)
            return least + low - middle, most + high - middle
        return (
            (low, high)
            if self.beta is None
            else (self.beta + low - middle, self.beta + high - middle)
        )

    def _surrogate(self) -> Record | None:
        if self.mode is None or not (self.mode.fe or self.learned):
            return None
        betas = [
            estimate.beta
            for estimate in (self.best, self.methods.get("form", Estimate()))
            if estimate.beta is not None and not estimate.warnings
        ]
        interval = [min(betas), max(betas)] if betas else None
        if self.learned:
            _, low, middle, high = self.learned.history[-1]
            interval = (
                [min(betas) + low - middle, max(betas) + high - middle] if betas else [low, high]
            )
        calls = len(self.learned.samples) + len(self.learned.failed) if self.learned else 0
        used, new = self.fe_runs if self.mode.fe else (calls, calls)
        return {
            "fe_runs": used,
            "new_fe_runs": new,
            "converged": not (self.learned and self.learned.reason),
            "beta_interval": interval,
            "check": _check(self.mode),
            "failed_runs": self.mode.fe.failed_runs()
            if self.mode.fe
            else [{"inputs": values} for values in self.learned.failed]
            if self.learned
            else [],
        }

    def to_dict(self, *, rated: bool = False) -> Record:
        body: Record = {
            "capacity": self.capacity,
            "pf": self.pf,
            "beta": self.beta,
            "method": headline(self.methods),
        }
        body |= {
            "methods": {name: estimate.to_dict() for name, estimate in self.methods.items()},
            "surrogate": self._surrogate(),
        }
        if self.mode and (fe := self.mode.fe):
            facts = {
                name: getattr(fe.mean.outcome, name)
                for name in ("mode", "waves", "location", "ended_by")
            }
            body["fe"] = {
                "solver": fe.model.job.solver.name,
                "version": fe.model.job.version,
                **facts,
                "discretisation_error": fe.error,
            }
        return body | _rated(self.rating, rated) | {"beta_curve": self.curve}


@dataclass(frozen=True, kw_only=True, repr=False)
class RunResult(Result):
    """What `hullrel.run` returns."""

    study: Study
    limit_states: dict[str, LimitStateResult]
    system: SystemEstimate | None = None
    target_beta: float | None = None
    system_rating: Rating | None = None
    # Of the mean hull, where the study uses the built-in solver.
    buckling: Outcome | None = None

    @property
    def governing(self) -> LimitStateResult | None:
        answered = [state for state in self.limit_states.values() if state.best.converged]
        return max(
            answered, key=lambda state: (state.pf or 0, -(state.beta or math.inf)), default=None
        )

    def _body(self) -> Record:
        rated, system = self.target_beta is not None, None
        if self.system:
            extras = {
                "bounds": self.system.bounds,
                "correlation": self.system.correlation,
                "shares": self.system.shares,
            }
            system = {
                "modes": self.study.spec.analysis.system,
                **self.system.estimate.to_dict(),
                **extras,
                **_rated(self.system_rating, rated),
            }
        return {
            "limit_states": {
                name: state.to_dict(rated=rated) for name, state in self.limit_states.items()
            },
            "system": system,
            "governing": self.governing and self.governing.name,
            "pressure": self.study.spec.load and self.study.pressure({}),
            "mass": mass_of(self.study),
            "target_beta": self.target_beta,
        }

    def table(self) -> list[Record]:
        found = [
            (name, state.capacity, *pair)
            for name, state in self.limit_states.items()
            for pair in state.methods.items()
        ]
        found += [("system", None, "auto", self.system.estimate)] if self.system else []
        return [
            {
                "limit_state": name,
                "capacity": capacity,
                "method": method,
                "beta": estimate.beta,
                "pf": estimate.pf,
            }
            | dict(zip(("pf_low", "pf_high"), estimate.interval or (None, None), strict=True))
            | {"calls": estimate.calls, "converged": estimate.converged}
            for name, capacity, method, estimate in found
        ]


def assess_state(study: Study, state: LimitState, runner: Runner) -> LimitStateResult:
    names = study.spec.analysis.methods
    with runner.counting() as used:
        try:
            mode = prepare(study, state, runner)
        except AnalysisError as error:
            return LimitStateResult(
                name=state.name, methods=dict.fromkeys(names, Estimate(reason=str(error)))
            )
        methods = {
            name: mode.estimate(method_of(study, name))
            for name in (["form"] if mode.direct and names == ["auto"] else names)
        }
        warnings = list(mode.warnings)
        if (
            mode.fe
            and mode.fe.model.waves
            and (
                point := next(
                    filter(None, (found.design_point for found in methods.values())), None
                )
            )
        ):
            warnings += mode.fe.recheck_waves(point)
    warnings += [
        f"{name}: {text}" for name, estimate in methods.items() for text in estimate.warnings
    ]
    return LimitStateResult(
        name=state.name,
        methods=methods,
        mode=mode,
        warnings=warnings,
        fe_runs=(len(used), sum(used.values())),
    )


def check_runnable(study: Study, states: Iterable[LimitState]) -> None:
    """Find what would stop a later limit state before an earlier one spends any time."""
    if not study.limit_states:
        raise study.error(
            "limit_state", 'there is none; add one, such as [[limit_state]] with model = "cho"'
        )
    for state in states:
        if state.has_capacity:
            study.pressure({})
        if state.kind == "fe":
            Job.of(study, "collapse", state.spec.solver, state.spec.elements)


def assess(study: Study, runner: Runner, names: Iterable[str] | None = None) -> RunResult:
    states = [study.limit_states[name] for name in names or study.limit_states]
    check_runnable(study, states)
    found = {state.name: assess_state(study, state, runner) for state in states}
    members = study.spec.analysis.system
    system = (
        assess_system([found[name].mode for name in members])
        if members and found.keys() >= set(members)
        else None
    )
    warnings = [
        *(study.builder.notes if study.has_hull else []),
        *(f"{name}: {text}" for name, state in found.items() for text in state.warnings),
    ]
    failures = [
        f"{name}: {method} failed: {estimate.reason}"
        for name, state in found.items()
        for method, estimate in state.methods.items()
        if not estimate.converged
    ]
    if system:
        warnings += [f"system: {text}" for text in system.estimate.warnings]
        failures += [f"system: {system.estimate.reason}"] * (not system.estimate.converged)
    return RunResult(
        study=study, limit_states=found, system=system, warnings=warnings, failures=failures
    )


def _with_ratings(result: RunResult, target: float, runner: Runner) -> RunResult:
    failures = list(result.failures)

    def attempt(label: str, modes: list[Prepared | None]) -> Rating | None:
        try:
            return rate(list(filter(None, modes)), target) if all(modes) else None
        except AnalysisError as error:
            failures.append(f"{label}: no rated pressure: {error}")
            return None

    states = {}
    for name, state in result.limit_states.items():
        with runner.counting() as used:
            rating = attempt(name, [state.mode])
        states[name] = replace(
            state,
            rating=rating,
            fe_runs=(state.fe_runs[0] + len(used), state.fe_runs[1] + sum(used.values())),
        )
    members = result.study.spec.analysis.system
    system = attempt("system", [states[name].mode for name in members]) if members else None
    return replace(
        result, limit_states=states, target_beta=target, system_rating=system, failures=failures
    )


def run_study(study: Study, runner: Runner, target_beta: float | None = None) -> RunResult:
    """`assess`, with all that the report shows besides."""
    if target_beta is not None and not any(
        state.has_capacity for state in study.limit_states.values()
    ):
        raise study.error(
            "--target-beta",
            "a rating moves the [load] on a hull, and no limit state here has one; drop the option",
        )
    result = assess(study, runner)
    if target_beta is not None:
        result = _with_ratings(result, target_beta, runner)
    states = dict(result.limit_states)
    for name, state in states.items():
        if (mode := state.mode) and mode.capacity and not mode.direct and state.best.converged:
            states[name] = replace(
                state, curve=beta_curve(state.rating.modes[0] if state.rating else mode)
            )
    buckling = None
    if any(
        state.mode and state.mode.fe and state.mode.fe.model.job.solver.name == "builtin"
        for state in states.values()
    ):
        buckling = runner.run(
            [Job.of(study, "buckling").request(study.builder.fe_hull({}))], "buckling"
        )[0].outcome
    return replace(result, limit_states=states, buckling=buckling)
