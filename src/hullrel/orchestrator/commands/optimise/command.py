"""The lightest hull that meets a target beta, confirmed by a fresh analysis."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from hullrel.errors import AnalysisError
from hullrel.hull.geometry import frame_count
from hullrel.orchestrator.analysis.capacity import closed_form, model_capacity, problem_of
from hullrel.orchestrator.analysis.catalogue import catalogue, spec_for
from hullrel.orchestrator.analysis.rating import first_order_beta
from hullrel.orchestrator.commands.optimise.search import (
    Candidate,
    DesignSearch,
    active_constraints,
)
from hullrel.orchestrator.commands.optimise.space import DesignSpace
from hullrel.orchestrator.commands.optimise.surrogate import DesignSurrogate
from hullrel.orchestrator.commands.results import Record, Result
from hullrel.orchestrator.commands.run import LimitStateResult, assess, check_runnable, mass_of
from hullrel.orchestrator.runs.runner import Runner
from hullrel.study.study import Study

# How far above the target to aim, so that another seed or store still meets it: for a formula, and for a surrogate.
_MARGIN, _FE_MARGIN = 0.004, 0.04
_REFINEMENTS, _CONFIRMATIONS = 6, 4


@dataclass(frozen=True, kw_only=True, repr=False)
class OptimiseResult(Result):
    study: Study
    targets: dict[str, float]
    # The optimum, or where the target is out of reach, the safest design.
    found: Candidate
    betas: dict[str, float | None]
    active: list[str]
    fe_runs: int
    trace: list[Record] = field(default_factory=list)
    # What to change in the study to make it the optimum, and where that was written.
    changes: dict[str, float] = field(default_factory=dict)
    written: object = None

    def table(self) -> list[Record]:
        return [
            {"variable": path, "start": self.study.means[path], "optimum": value}
            for path, value in self.found.design.items()
        ]

    def _body(self) -> Record:
        return {
            "design": self.found.design,
            "frames": {key: round(count) for key, count in self.found.counts.items()},
            "mass": self.found.mass,
            "initial_mass": mass_of(self.study),
            "beta": self.betas,
            "target_beta": self.targets,
            "active_constraints": self.active,
            "study": self.written,
            "fe_runs": self.fe_runs,
            "trace": self.trace,
        }


def _targets(study: Study, target: float | None) -> dict[str, float]:
    spec, targets = study.spec.optimise, {}
    if spec is None:
        raise study.error(
            "optimise",
            "it is missing; add [optimise] with target_beta, and bounds under [optimise.vary]",
        )
    check_runnable(study, study.limit_states.values())
    for name in spec.limit_states or study.limit_states:
        state = study.limit_states[name]
        if not state.has_capacity or not state.spec.surrogate:
            raise study.error(
                "optimise.limit_states",
                f'"{name}" is no formula or FE surrogate of the hull; list those that are',
            )
        if (aim := state.spec.target_beta or target or spec.target_beta) is None:
            raise study.error("optimise.target_beta", "it is missing; add it")
        targets[name] = aim
    return targets


def _confirmed_beta(state: LimitStateResult) -> float | None:
    """The least that any of the study's methods gives without a warning."""
    sound = [
        estimate.beta
        for name, estimate in state.methods.items()
        if estimate.beta is not None and not estimate.warnings and name != "fosm"
    ]
    return min(sound, default=state.beta)


def _blind_spots(design: Study, targets: dict[str, float]) -> list[str]:
    """Optimisers find what their constraints leave out."""
    target, held = min(targets.values()), {design.limit_states[name].spec.model for name in targets}
    others = {
        name: model_capacity(design, spec_for(design, name))
        for name, entry in catalogue(design).items()
        if entry.tested and name not in held
    }
    others |= {
        name: closed_form(design, state)
        for name, state in design.limit_states.items()
        if state.kind in ("model", "formula") and name not in targets
    }
    betas = {
        name: first_order_beta(problem_of(design, capacity)) for name, capacity in others.items()
    }
    short = ", ".join(f"{name} {beta:.2f}" for name, beta in betas.items() if beta < target)
    unchecked = [
        name
        for name, state in design.limit_states.items()
        if state.kind == "fe" and name not in targets
    ]
    return [
        f"the optimum misses a beta of {target:g} in modes that were not constraints: {short}"
    ] * bool(short) + [
        f"{name} was not a constraint, and is unchecked; run the new study" for name in unchecked
    ]


@dataclass
class _Optimiser:
    space: DesignSpace
    targets: dict[str, float]
    runner: Runner
    surrogates: dict[str, DesignSurrogate]
    # By how much the search's quick beta was found to exceed a full analysis' at the last optimum.
    offsets: dict[str, float] = field(default_factory=dict)

    def betas(self, design: Study) -> dict[str, float]:
        def beta(name: str) -> float:
            surrogate = self.surrogates.get(name)
            return first_order_beta(
                surrogate.problem(design)
                if surrogate
                else problem_of(design, closed_form(design, design.limit_states[name]))
            )

        return {name: beta(name) - self.offsets.get(name, 0.0) for name in self.targets}

    def search(self, near: Candidate | None = None, shift: float = 0.0) -> Candidate:
        aims = {
            name: target + shift + (_FE_MARGIN if name in self.surrogates else _MARGIN)
            for name, target in self.targets.items()
        }
        return DesignSearch(self.space, self.betas, aims).best(
            1 if near else self.space.spec.starts, self.space.study.spec.analysis.seed, near
        )

    def study_of(self, found: Candidate) -> Study:
        return self.space.study_at(found.design, found.counts)

    def learn(self) -> Candidate:
        """Search, solve about the optimum, and again, until the surrogates hold there and the optimum stays put."""
        found = self.search()
        for turn in range(_REFINEMENTS if self.surrogates else 0):
            error = max(
                surrogate.refine(self.study_of(found), 0.12 * 0.8**turn)
                for surrogate in self.surrogates.values()
            )
            before, found = found, self.search(None if turn < 2 else found)
            if turn and error < 0.005 and abs(found.mass / before.mass - 1) < 0.004:
                break
        return found

    def confirm(
        self, found: Candidate
    ) -> tuple[Candidate, dict[str, float | None], list[str], list[str]]:
        """Analyse the optimum as `run` would, and search again with the difference until the two agree."""
        for turn in range(1, _CONFIRMATIONS + 1):
            design = self.study_of(found)
            result = assess(design, self.runner, self.targets)
            betas = {name: _confirmed_beta(state) for name, state in result.limit_states.items()}
            if not result.trusted or None in betas.values():
                return (
                    found,
                    betas,
                    result.warnings,
                    result.failures
                    or ["the study's methods give no beta at the optimum; use `auto`"],
                )
            errors = {name: found.betas[name] - (beta or 0.0) for name, beta in betas.items()}
            met = all(
                (betas[name] or 0.0) >= target + (name in self.surrogates) * _FE_MARGIN / 3
                for name, target in self.targets.items()
            )
            wasteful = any(
                errors[name] < -(0.1 if name in self.surrogates else 0.01)
                and found.room[f"beta of {name}"] < 0.02
                for name in betas
            )
            if (met and (not wasteful or turn > 1)) or not found.feasible or turn == _CONFIRMATIONS:
                break
            self.offsets = {
                name: self.offsets.get(name, 0.0) + error + 0.004 * (turn - 1)
                for name, error in errors.items()
            }
            found = self.search(found)
        short = {name: beta for name, beta in betas.items() if (beta or 0.0) < self.targets[name]}
        broken = [
            name
            for name, room in found.room.items()
            if room < -0.02 and not name.startswith("beta")
        ]
        failures = [
            f"the target of {self.targets[name]:g} for {name} is out of reach: the best beta is {beta:.2f}"
            for name, beta in short.items()
        ]
        return (
            found,
            betas,
            result.warnings,
            failures + [f"no design within the bounds meets {name}" for name in broken],
        )


def _changes(study: Study, found: Candidate) -> dict[str, float]:
    """A count that the spacing implies anyway is left out, so that the new study can be edited freely."""
    changes = dict(found.design)
    for key, count in found.counts.items():
        length, frames = (
            {**study.means, **changes}[f"{key}.length"],
            study.builder.plating.specs[key].frames,
        )
        if (frames and frames.count) or frame_count(
            length, changes[f"{key}.frames.spacing"]
        ) != round(count):
            changes[f"{key}.frames.count"] = round(count)
    return changes


def optimise(
    study: Study, runner: Runner, target: float | None = None, *, trace: bool = False
) -> OptimiseResult:
    targets = _targets(study, target)
    states = [study.limit_states[name] for name in targets if study.limit_states[name].kind == "fe"]
    space = DesignSpace.of(study, keep_end_bays=bool(states))
    with runner.counting() as used:
        optimiser = _Optimiser(
            space,
            targets,
            runner,
            {state.name: DesignSurrogate.of(space, state, runner) for state in states},
        )
        found = optimiser.learn()
        if min(found.betas.values()) <= -10:
            raise AnalysisError("no hull within the bounds could be built; check [optimise.vary]")
        found, betas, warnings, failures = optimiser.confirm(found)
    active = active_constraints(space, found)
    if failures:
        binding = ", ".join(name for name in active if not name.startswith("beta"))
        failures[-1] += f". What binds: {binding or 'the model itself, as no bound does'}"
    warnings += [
        f"{len(failed)} FE runs failed during the search, the first because {failed[0]}"
        for surrogate in optimiser.surrogates.values()
        if (failed := surrogate.failed)
    ]
    result = OptimiseResult(
        study=study,
        targets=targets,
        found=found,
        betas=betas,
        active=active,
        fe_runs=len(used),
        warnings=warnings,
        failures=failures,
    )
    if failures:
        return result
    shifts = [
        shift
        for shift in np.linspace(-1, 1, 5).tolist()
        if trace and min(targets.values()) + shift > 0
    ]
    rows = [
        {
            "beta": min(targets.values()) + shift,
            "mass": other.mass if (other := optimiser.search(found, shift)).feasible else math.nan,
        }
        for shift in shifts
    ]
    notes = _blind_spots(optimiser.study_of(found), targets) + [
        "the trace of mass against beta is from the surrogate alone, unconfirmed"
    ] * bool(trace and states)
    return replace(result, trace=rows, changes=_changes(study, found), warnings=warnings + notes)
