"""Designs ranked by their probability of failure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from hullrel.orchestrator.analysis.assessment import Assessed, Assessment, as_drawn, as_new, assess
from hullrel.orchestrator.analysis.deflection import DeflectionCurve, deflection_curve
from hullrel.orchestrator.analysis.prepared import check_runnable
from hullrel.orchestrator.analysis.rating import BetaCurve, beta_curve, has_curve
from hullrel.orchestrator.commands.results import Record, Result, mass_of
from hullrel.orchestrator.runs.runner import Runner
from hullrel.study.study import Study

# Betas from FORM alone that differ by less than this are taken to be the same.
_FORM_DOUBT = 0.02
# A limit state whose beta is this far below the ranked one makes the ranking misleading.
_FAR_WORSE = 0.2


@dataclass(frozen=True, kw_only=True)
class Ranked:
    """One design, with its mass in tonnes. With no trusted answer it has no beta."""

    study: str
    title: str
    mass: float | None
    pf: float | None = None
    beta: float | None = None
    # The limit state that it is ranked by, or "system".
    by: str | None = None
    beta_interval: tuple[float, float] | None = None
    # Of every limit state and the system.
    betas: dict[str, float | None]
    capacity_curve: BetaCurve | None = None
    deflection_curve: DeflectionCurve | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class CompareResult(Result):
    # Safest first. Designs with no trusted answer come last.
    ranking: list[Ranked]
    ties: list[tuple[str, str]]

    def table(self) -> list[Record]:
        columns = ("study", "by", "beta", "pf", "mass")
        return [
            {"rank": rank} | {key: getattr(design, key) for key in columns}
            for rank, design in enumerate(self.ranking, start=1)
        ]

    def _body(self) -> Record:
        return {"ranking": self.ranking, "indistinguishable": self.ties}


def _criterion(assessment: Assessment, name: str | None) -> Assessed | None:
    """What a design is ranked by. An untrusted limit state might be the worst, so none may be."""
    if name is None:
        return None if assessment.failures else assessment.worst
    chosen = assessment.limit_states[name]
    return None if chosen.failures or assessment.study.doubts else chosen


def _ranked(assessment: Assessment, by: Assessed | None) -> Ranked:
    study = assessment.study
    betas = {
        each.name: each.answer.beta if each.answer.trusted else None
        for each in assessment.everything
    }
    design = Ranked(study=study.source, title=study.title, mass=mass_of(study), betas=betas)
    if by is None:
        return design
    answer = by.answer
    interval = answer.interval
    if interval is None and answer.beta is not None:
        interval = answer.beta - _FORM_DOUBT, answer.beta + _FORM_DOUBT
    design = replace(design, pf=answer.pf, beta=answer.beta, by=by.name, beta_interval=interval)
    if not has_curve(by.members):
        return design
    return replace(
        design,
        capacity_curve=beta_curve(by.members, answer),
        deflection_curve=deflection_curve(by.members[0]) if len(by.members) == 1 else None,
    )


def _worse_elsewhere(assessment: Assessment, by: Assessed | None) -> list[str]:
    own = by.answer.least_beta if by else None
    if by is None or own is None:
        return []
    return [
        f"{assessment.study.source} is ranked by {by.name}, with a beta of {own:.2f}, "
        f"but {each.name} is far worse, at {beta:.2f}"
        for each in assessment.everything
        if (beta := each.answer.least_beta) is not None and beta < own - _FAR_WORSE
    ]


def _ties(ranking: list[Ranked]) -> list[tuple[str, str]]:
    return [
        (safer.study, other.study)
        for safer, other in combinations(ranking, 2)
        if safer.beta_interval and other.beta_interval
        if safer.beta_interval[0] <= other.beta_interval[1]
    ]


def _safety(by: Assessed | None) -> tuple[bool, float]:
    beta = by.answer.least_beta if by else None
    return by is not None, -math.inf if beta is None else beta


def compare(studies: Sequence[Study], runner: Runner, name: str | None = None) -> CompareResult:
    """By the limit state `name`; or else by each design's worst, be it the system or another."""
    for study in studies:
        if name and name not in study.limit_states:
            raise study.error(
                "limit_state", f'none is called "{name}"; add it, or choose another --limit-state'
            )
        check_runnable(study, study.limit_states.values())
    assessments = [assess(study, runner) for study in studies]
    judged = [(assessment, _criterion(assessment, name)) for assessment in assessments]
    judged.sort(key=lambda pair: _safety(pair[1]), reverse=True)
    ranking = [_ranked(assessment, by) for assessment, by in judged]
    ties = _ties(ranking)
    warnings = [text for assessment, by in judged for text in _worse_elsewhere(assessment, by)]
    warnings += [f"{a} and {b} cannot be told apart: their intervals overlap" for a, b in ties]
    if len({design.by for design in ranking if design.by}) > 1:
        warnings.append(
            "the designs are governed by different limit states; "
            "if those are different models of one collapse, choose one with --limit-state"
        )
    failures = []
    for assessment in assessments:
        own = assessment.warnings + as_new(assessment.study) + as_drawn(assessment.study)
        warnings += [f"{assessment.study.source}: {text}" for text in own]
        failures += [f"{assessment.study.source}: {text}" for text in assessment.failures]
    return CompareResult(ranking=ranking, ties=ties, warnings=warnings, failures=failures)
