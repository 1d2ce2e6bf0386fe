"""The lightest hull that meets a target beta, confirmed by a fresh analysis."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path

from hullrel.errors import AnalysisError
from hullrel.hull.geometry import frame_count
from hullrel.orchestrator.analysis.beta import checked_beta
from hullrel.orchestrator.analysis.catalogue import catalogue, spec_for
from hullrel.orchestrator.analysis.closed_form import closed_form, model_capacity
from hullrel.orchestrator.analysis.prepared import Prepared, check_runnable
from hullrel.orchestrator.analysis.question import question_of
from hullrel.orchestrator.commands.optimise.optimiser import Optimiser
from hullrel.orchestrator.commands.optimise.search import UNBUILDABLE, Candidate, active_constraints
from hullrel.orchestrator.commands.optimise.space import DesignSpace
from hullrel.orchestrator.commands.optimise.surrogate import DesignSurrogate
from hullrel.orchestrator.commands.results import Record, Result, mass_of
from hullrel.orchestrator.runs.runner import Runner
from hullrel.study.study import Study

# What the trace adds to every target.
_TRACE_SHIFTS = (-1.0, -0.5, 0.0, 0.5, 1.0)


@dataclass(frozen=True)
class TracePoint:
    """The least mass for a target, in tonnes. It is NaN where the target is out of reach."""

    beta: float
    mass: float


@dataclass(frozen=True, kw_only=True, repr=False)
class OptimiseResult(Result):
    study: Study
    targets: dict[str, float]
    # The optimum, or where the target is out of reach, the safest design.
    found: Candidate
    betas: dict[str, float | None]
    active: list[str]
    fe_runs: int
    trace: list[TracePoint] = field(default_factory=list)
    # What to change in the study to make it the optimum, and where that was written.
    changes: dict[str, float] = field(default_factory=dict)
    written: Path | None = None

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
    """The beta that each constraint must reach, by the name of its limit state."""
    spec = study.spec.optimise
    if spec is None:
        raise study.error(
            "optimise",
            "it is missing; add [optimise] with target_beta, and bounds under [optimise.vary]",
        )
    check_runnable(study, study.limit_states.values())
    targets = {}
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


def _blind_spots(design: Study, targets: dict[str, float]) -> list[str]:
    """Optimisers find what their constraints leave out, so the other modes are looked at too."""
    target = min(targets.values())
    held = {design.limit_states[name].spec.model for name in targets}
    left_out = {name: state for name, state in design.limit_states.items() if name not in targets}
    capacities = {
        name: model_capacity(design, spec_for(design, name))
        for name, entry in catalogue(design).items()
        if entry.tested and name not in held
    }
    for name, state in left_out.items():
        if state.kind in ("model", "formula"):
            capacities[name] = closed_form(design, state)
    state = next(iter(design.limit_states.values()))
    betas = {
        name: checked_beta(question_of(Prepared(design, state, each))).least_beta or 0.0
        for name, each in capacities.items()
    }
    notes = []
    if short := ", ".join(f"{name} {beta:.2f}" for name, beta in betas.items() if beta < target):
        notes.append(
            f"the optimum misses a beta of {target:g} in modes that were not constraints: {short}"
        )
    return notes + [
        f"{name} was not a constraint, and is unchecked; run the new study"
        for name, state in left_out.items()
        if state.kind == "fe"
    ]


def _changes(study: Study, found: Candidate) -> dict[str, float]:
    """A count that the spacing implies anyway is left out, to keep the new study easy to edit."""
    changes = dict(found.design)
    means = study.means | found.design
    for key, count in found.counts.items():
        frames = study.builder.plating.specs[key].frames
        implied = frame_count(means[f"{key}.length"], means[f"{key}.frames.spacing"])
        if (frames and frames.count) or implied != round(count):
            changes[f"{key}.frames.count"] = round(count)
    return changes


def _trace(optimiser: Optimiser, found: Candidate) -> list[TracePoint]:
    lowest = min(optimiser.targets.values())
    points = []
    for shift in _TRACE_SHIFTS:
        if lowest + shift > 0:
            other = optimiser.search(found, shift)
            points.append(TracePoint(lowest + shift, other.mass if other.feasible else math.nan))
    return points


def _with_what_binds(failures: list[str], active: list[str]) -> list[str]:
    if not failures:
        return []
    binding = ", ".join(name for name in active if not name.startswith("beta"))
    cause = binding or "the model itself, as no bound does"
    return [*failures[:-1], f"{failures[-1]}. What binds: {cause}"]


def optimise(
    study: Study, runner: Runner, target: float | None = None, *, trace: bool = False
) -> OptimiseResult:
    """The lightest design within the study's [optimise] that reaches the beta `target`.

    `target` replaces that of [optimise], but not a limit state's own. `trace` adds the least mass
    for targets up to 1 lower and higher.
    """
    targets = _targets(study, target)
    by_fe = [study.limit_states[name] for name in targets if study.limit_states[name].kind == "fe"]
    space = DesignSpace.of(study, keep_end_bays=bool(by_fe))
    with runner.counting() as used:
        surrogates = {state.name: DesignSurrogate.of(space, state, runner) for state in by_fe}
        optimiser = Optimiser(space, targets, runner, surrogates)
        found = optimiser.learn()
        if min(found.betas.values()) <= UNBUILDABLE:
            raise AnalysisError("no hull within the bounds could be built; check [optimise.vary]")
        confirmed = optimiser.confirm(found)

    found = confirmed.found
    active = active_constraints(space, found)
    warnings = confirmed.warnings + [
        f"{len(each.failed)} FE runs failed during the search, the first because {each.failed[0]}"
        for each in surrogates.values()
        if each.failed
    ]
    result = OptimiseResult(
        study=study,
        targets=targets,
        found=found,
        betas=confirmed.betas,
        active=active,
        fe_runs=len(used),
        warnings=warnings,
        failures=_with_what_binds(confirmed.failures, active),
    )
    if confirmed.failures:
        return result

    notes = _blind_spots(optimiser.study_of(found), targets)
    if trace and by_fe:
        notes.append("the trace of mass against beta is from the surrogate alone, unconfirmed")
    return replace(
        result,
        trace=_trace(optimiser, found) if trace else [],
        changes=_changes(study, found),
        warnings=warnings + notes,
    )
