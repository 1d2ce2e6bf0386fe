"""Designs ranked by their probability of failure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from hullrel.orchestrator.analysis.capacity import problem_of
from hullrel.orchestrator.analysis.fe_capacity import NOISE
from hullrel.orchestrator.analysis.prepared import Prepared
from hullrel.orchestrator.analysis.rating import beta_curve
from hullrel.orchestrator.commands.results import Record, Result
from hullrel.orchestrator.commands.run import RunResult, assess, check_runnable, mass_of
from hullrel.orchestrator.runs.runner import Runner
from hullrel.reliability.estimate import indices_of, pf_of
from hullrel.study.study import Study
from hullrel.surrogates.surface import Surface

# Betas from FORM alone that differ by less than this are taken to be the same.
_FORM_DOUBT = 0.02


def deflection_curve(mode: Prepared) -> Record | None:
    """The chance that the load deflects the hull by more than each level.

    Every level is a capacity on the stored paths.
    """
    if not (mode.fe and mode.learned and mode.capacity and mode.fe.mean.outcome.path):
        return None

    def rising(path: list[list[float]]) -> np.ndarray:
        return np.array(path)[: int(np.argmax([row[0] for row in path])) + 1, :2].T

    costly, mean = mode.learned.costly, mode.fe.mean.outcome
    runs = [run for run in mode.fe.runs.values() if run.outcome.ok]
    features = np.vstack(
        [
            costly.features(
                run.request.inputs
                if "limit" in run.request.inputs
                else run.request.inputs | {"limit": mode.fe.model.limit}
            )
            for run in runs
        ]
    )
    paths = [rising(run.outcome.path) for run in runs]
    last = mean.max_radial_displacement or 1.0
    levels, betas = (
        np.geomspace(
            min(0.8 * np.interp(mode.study.pressure({}), *rising(mean.path)), last / 2), last, 10
        ).tolist(),
        [],
    )
    for level in levels:
        surface = Surface.fit(
            features,
            np.log([np.interp(level, deflection, pressure) for pressure, deflection in paths]),
            NOISE,
        )
        capacity = mode.fe.on_surface(costly, surface)
        betas.append(replace(mode, capacity=capacity).sound_beta(problem_of(mode.study, capacity)))
    return {"deflection": levels, "beta": betas, "pf": list(map(pf_of, betas))}


def _entry(result: RunResult) -> Record:
    """By the system where the study has one, and else by its likeliest limit state."""
    state, study = result.governing, result.study
    entry: Record = {
        "study": study.source,
        "title": study.title,
        "mass": mass_of(study),
        "pf": None,
        "beta": None,
    }
    if state is None or not result.trusted:
        return entry | {"by": None, "beta_interval": None}
    estimate, interval = (
        (result.system.estimate, None) if result.system else (state.best, state.beta_interval)
    )
    if interval is None and estimate.interval:
        interval = indices_of(estimate.interval)
    if interval is None and estimate.beta is not None:
        interval = estimate.beta - _FORM_DOUBT, estimate.beta + _FORM_DOUBT
    mode = state.mode
    curves = (
        {"capacity_curve": beta_curve(mode), "deflection_curve": deflection_curve(mode)}
        if mode and mode.capacity and not mode.direct
        else {}
    )
    return (
        entry
        | {
            "pf": estimate.pf,
            "beta": estimate.beta,
            "by": "system" if result.system else state.name,
            "beta_interval": interval,
        }
        | curves
    )


@dataclass(frozen=True, kw_only=True, repr=False)
class CompareResult(Result):
    # Safest first. Designs with no trusted answer come last.
    ranking: list[Record]
    ties: list[tuple[str, str]]

    def table(self) -> list[Record]:
        return [
            {"rank": rank} | {key: entry[key] for key in ("study", "by", "beta", "pf", "mass")}
            for rank, entry in enumerate(self.ranking, start=1)
        ]

    def _body(self) -> Record:
        return {"ranking": self.ranking, "indistinguishable": self.ties}


def compare(studies: Sequence[Study], runner: Runner, name: str | None = None) -> CompareResult:
    for study in studies:
        if name and name not in study.limit_states:
            raise study.error(
                "limit_state", f'none is called "{name}"; add it, or choose another --limit-state'
            )
        check_runnable(study, study.limit_states.values())
    results = [assess(study, runner, name and [name]) for study in studies]
    ranking = sorted(
        map(_entry, results),
        key=lambda entry: -(entry["beta"] or (entry["beta_interval"] or [-math.inf])[0]),
    )
    answered = [entry for entry in ranking if entry["beta_interval"]]
    ties = [
        (a["study"], b["study"])
        for a, b in combinations(answered, 2)
        if a["beta_interval"][0] <= b["beta_interval"][1]
    ]
    warnings = [
        f"{a} and {b} cannot be told apart: their intervals on beta overlap" for a, b in ties
    ]
    if len({entry["by"] for entry in answered}) > 1:
        warnings.append(
            "the designs are governed by different limit states; "
            "if those are different models of one collapse, choose one with --limit-state"
        )
    return CompareResult(
        ranking=ranking,
        ties=ties,
        warnings=warnings
        + [f"{result.study.source}: {text}" for result in results for text in result.warnings],
        failures=[
            f"{result.study.source}: {text}" for result in results for text in result.failures
        ],
    )
