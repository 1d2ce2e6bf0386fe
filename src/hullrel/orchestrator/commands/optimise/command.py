"""The lightest hull that meets a target beta, confirmed by the checked analysis."""

import math
from dataclasses import replace

import tomlkit

from hullrel.errors import AnalysisError
from hullrel.hull.geometry import frame_count
from hullrel.orchestrator.analysis.assessment import as_drawn
from hullrel.orchestrator.commands.optimise.cautions import blind_spots, idle_variables
from hullrel.orchestrator.commands.optimise.constraints import Constraints
from hullrel.orchestrator.commands.optimise.optimiser import Confirmed, Optimiser
from hullrel.orchestrator.commands.optimise.plan import Plan
from hullrel.orchestrator.commands.optimise.result import OptimiseResult, TracePoint
from hullrel.orchestrator.commands.optimise.search import Candidate, active_constraints
from hullrel.orchestrator.commands.optimise.space import DesignSpace
from hullrel.orchestrator.runs.runner import OutOfRunsError, Runner
from hullrel.study.study import Study, from_document

# What the trace adds to every target.
_TRACE_SHIFTS = (-1.0, -0.5, 0.0, 0.5, 1.0)


def without_evidence(study: Study) -> Study:
    """Evidence is of a hull that was built, and an optimum is another hull."""
    if not study.spec.evidence:
        return study
    document = {key: value for key, value in study.document.items() if key != "evidence"}
    text = study.text
    if text:
        written = tomlkit.parse(text)
        del written["evidence"]
        text = tomlkit.dumps(written)
    return from_document(document, study.source, study.folder, text)


def _scope(study: Study, year: float) -> list[str]:
    notes = []
    if study.spec.evidence:
        notes.append(
            "[[evidence]] is left out, here and in the new study, as it is of the hull that was "
            "tested or measured; put what still holds, such as a steel's strength, in its variable"
        )
    if year:
        notes.append(f"the targets and betas are for year {year:g}, the last of [corrosion]")
    return notes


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


def _trace_point(optimiser: Optimiser, optimum: Candidate, shift: float) -> TracePoint:
    beta = min(optimiser.constraints.targets.values()) + shift
    if shift == 0:
        return TracePoint(beta, optimum.mass, confirmed=True)
    found = optimiser.search(optimum, shift)
    if optimiser.constraints.by_fe:  # To confirm it would take as many runs as a whole study.
        return TracePoint(beta, found.mass if found.feasible else math.nan, confirmed=False)
    checked = optimiser.confirm(found, shift)
    mass = math.nan if checked.shortfalls else checked.found.mass
    return TracePoint(beta, mass, confirmed=not checked.verdict.failures)


def _with_trace(result: OptimiseResult, optimiser: Optimiser, optimum: Candidate) -> OptimiseResult:
    shifts = [shift for shift in _TRACE_SHIFTS if min(result.targets.values()) + shift > 0]
    points = [_trace_point(optimiser, optimum, shift) for shift in shifts]
    warnings = list(result.warnings)
    if guesses := ", ".join(f"{point.beta:g}" for point in points if not point.confirmed):
        warnings.append(
            f"the trace of mass against beta is unconfirmed at {guesses}; "
            "confirm a point with --target-beta"
        )
    return replace(result, trace=points, warnings=warnings)


def _with_what_binds(confirmed: Confirmed, active: list[str]) -> list[str]:
    if not confirmed.shortfalls:
        return confirmed.failures
    binding = ", ".join(name for name in active if not name.startswith("beta"))
    cause = binding or "the model itself, as no bound does"
    return [*confirmed.failures[:-1], f"{confirmed.failures[-1]}. What binds: {cause}"]


def _searched(start: OptimiseResult, optimiser: Optimiser, *, trace: bool) -> OptimiseResult:
    """The result so far, with the confirmed optimum and all that is to be said of it."""
    found = optimiser.learn()
    confirmed = optimiser.confirm(found)
    found = confirmed.found
    active = active_constraints(optimiser.space, found)
    failed_runs = [
        f"{len(each.failed)} FE runs failed during the search, the first because {each.failed[0]}"
        for each in optimiser.steering.surrogates.values()
        if each.failed
    ]
    result = replace(
        start,
        found=found,
        betas=confirmed.verdict.betas,
        active=active,
        warnings=start.warnings + confirmed.verdict.warnings + failed_runs,
        failures=_with_what_binds(confirmed, active),
    )
    if not result.trusted:
        return result
    design = optimiser.study_of(found)
    cautions = idle_variables(optimiser, design) + blind_spots(design, optimiser.constraints)
    result = replace(
        result, changes=_changes(start.study, found), warnings=result.warnings + cautions
    )
    return _with_trace(result, optimiser, found) if trace else result


def _out_of_runs(plan: Plan) -> str:
    return (
        f"no optimum was confirmed within the cap of {plan.max_runs} new FE runs; the same "
        "command goes on from the stored runs, or raise `max_runs` under [optimise]"
    )


def _stopped(start: OptimiseResult, latest: Candidate | None, failure: str) -> OptimiseResult:
    return replace(start, found=latest, betas=dict.fromkeys(start.targets), failures=[failure])


def optimise(
    study: Study,
    runner: Runner,
    target: float | None = None,
    *,
    trace: bool = False,
    dry_run: bool = False,
) -> OptimiseResult:
    """The lightest design within the study's [optimise] that reaches the beta `target`.

    `target` replaces that of [optimise], but not a limit state's own. `trace` adds the least mass
    for targets up to 1 lower and higher. A dry run only estimates the FE runs.
    """
    constraints = Constraints.of(study, target)
    space = DesignSpace.of(without_evidence(study), keep_end_bays=bool(constraints.by_fe))
    plan = Plan.of(space, constraints.by_fe, runner)
    start = OptimiseResult(
        study=study,
        targets=constraints.targets,
        year=constraints.year,
        estimate=plan,
        warnings=_scope(study, constraints.year) + space.idle_keys() + as_drawn(study),
    )
    if dry_run:
        return start
    if plan.fe_runs:
        runner.progress.announce(f"optimising, in {plan}", plan.fe_runs)

    optimiser = Optimiser(space, constraints, runner)
    with runner.counting() as used, runner.capped(plan.max_runs):
        try:
            result = _searched(start, optimiser, trace=trace)
        except OutOfRunsError:
            result = _stopped(start, optimiser.latest, _out_of_runs(plan))
        except AnalysisError as error:
            result = _stopped(start, optimiser.latest, str(error))
    return replace(result, fe_runs=len(used), new_fe_runs=sum(used.values()))
