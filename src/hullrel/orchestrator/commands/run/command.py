"""The steps of `hullrel run`: the betas, the ratings, and beta against the load."""

from dataclasses import replace
from typing import TypeVar

from hullrel.errors import AnalysisError
from hullrel.orchestrator.analysis.ageing import ageing_of
from hullrel.orchestrator.analysis.assessment import Assessment, assess
from hullrel.orchestrator.analysis.beta.checked import checked_beta
from hullrel.orchestrator.analysis.beta.question import question_of
from hullrel.orchestrator.analysis.budget.whole import budget_of
from hullrel.orchestrator.analysis.capacity import cut_load
from hullrel.orchestrator.analysis.fe.model import Job
from hullrel.orchestrator.analysis.rating import beta_curve, has_curve, rate
from hullrel.orchestrator.commands.run.limit_states import (
    LimitStateResult,
    Reliability,
    SystemResult,
)
from hullrel.orchestrator.commands.run.result import RunResult
from hullrel.orchestrator.commands.run.unseen import unseen_keys
from hullrel.orchestrator.runs.progress import RUNS_FOR_BUDGET, RUNS_TO_RELEARN, Progress
from hullrel.orchestrator.runs.runner import Runner
from hullrel.solvers import Outcome
from hullrel.study.study import Study

Found = TypeVar("Found", bound=Reliability)


class _Decisions:
    """Adds to each limit state what follows from its beta, and gathers what they have to say."""

    def __init__(
        self, assessment: Assessment, target_beta: float | None, progress: Progress
    ) -> None:
        self.progress = progress
        self.target_beta = target_beta
        self.warnings = assessment.warnings
        self.failures = assessment.failures

    def _begin(self, found: Reliability, stage: str, runs: int) -> None:
        """`runs` is a guess for each FE limit state in it."""
        by_fe = sum(member.fe is not None for member in found.assessed.members)
        beta = found.beta if found.trusted else None
        self.progress.stage(f"{found.name}, {stage}", by_fe * runs, beta)

    def _with_rating(self, found: Found) -> Found:
        if self.target_beta is None or not found.assessed.members:
            return found
        self._begin(found, "the rated depth", RUNS_TO_RELEARN)
        try:
            rating = rate(found.assessed.members, self.target_beta)
        except AnalysisError as error:
            self.failures.append(f"{found.name}: no rated pressure: {error}")
            return found
        there = replace(found.assessed, answer=rating.answer, members=tuple(rating.members))
        for text in there.warnings:
            if text not in self.warnings:
                self.warnings.append(f"at the rated pressure of {text}")
        self.failures += [f"at the rated pressure of {text}" for text in there.failures]
        if load := cut_load(rating.members[0].study):
            self.warnings.append(
                f"{found.name}: the rating is the load's mean after its bounds cut it, "
                f"and stands for {load}"
            )
        if found.ageing:
            self.warnings.append(f"{found.name}: the rating is for the hull before any corrosion")
        return replace(found, rating=rating)

    def _with_curve(self, found: Found) -> Found:
        members = found.assessed.members
        if not found.trusted or not has_curve(members):
            return found
        if found.rating and (found.rating.beta or 0.0) > (found.beta or 0.0):
            # The surrogates have looked further there.
            study = members[0].study
            members = tuple(replace(each, study=study) for each in found.rating.members)
        self._begin(found, "beta against depth", 0)
        return replace(found, curve=beta_curve(members, found.answer))

    def with_budget(self, found: LimitStateResult) -> LimitStateResult:
        if found.prepared is None:
            return found
        self._begin(found, "what it leaves out", RUNS_FOR_BUDGET)
        budget, warnings = budget_of(found.prepared, found.answer)
        self.warnings[:0] = [f"{found.name}: {text}" for text in warnings]
        return replace(found, budget=budget)

    def _with_prior(self, found: Found) -> Found:
        members = found.assessed.members
        if not members or not members[0].study.evidence:
            return found
        self._begin(found, "before the evidence", RUNS_TO_RELEARN)
        prior = checked_beta(
            question_of(*(each.without_evidence().relearned() for each in members))
        )
        self.warnings += [f"{found.name}, before the evidence: {text}" for text in prior.failures]
        return replace(found, prior=prior)

    def _with_years(self, found: Found) -> Found:
        if not found.trusted:
            return found
        if years := found.assessed.members[0].study.corrosion_years:
            self._begin(found, "year by year", RUNS_TO_RELEARN * len(years))
        ageing = ageing_of(found.assessed.members, found.answer, self.target_beta)
        if ageing:
            self.warnings += [f"{found.name}: {text}" for text in ageing.warnings]
            self.failures += [f"{found.name}: {text}" for text in ageing.failures]
        return replace(found, ageing=ageing)

    def added_to(self, found: Found) -> Found:
        for step in (self._with_prior, self._with_years, self._with_rating, self._with_curve):
            found = step(found)
        return found


def _mean_buckling(assessment: Assessment, runner: Runner) -> Outcome | None:
    """For the report, where the built-in solver is at work anyway."""
    members = [member for each in assessment.limit_states.values() for member in each.members]
    if not any(each.fe and each.fe.model.job.solver.name == "builtin" for each in members):
        return None
    study = assessment.study
    request = Job.of(study, "buckling").request(study.builder.fe_hull({}))
    runner.progress.stage("buckling of the perfect hull")
    return runner.run([request], "buckling")[0].outcome


def _runs_after_learning(study: Study, target_beta: float | None) -> int:
    """A guess, for the time left."""
    relearnings = len(study.corrosion_years)
    if target_beta is not None:
        relearnings += 1
    by_fe = sum(state.kind == "fe" for state in study.limit_states.values())
    return by_fe * (RUNS_FOR_BUDGET + relearnings * RUNS_TO_RELEARN)


def run_study(study: Study, runner: Runner, target_beta: float | None = None) -> RunResult:
    """Every limit state's beta; and with a target, the pressure at which it has that beta."""
    has_load = any(state.has_capacity for state in study.limit_states.values())
    if target_beta is not None and not has_load:
        raise study.error(
            "--target-beta",
            "a rating moves the [load] on a hull, and no limit state here has one; drop the option",
        )
    with runner.progress.before(_runs_after_learning(study, target_beta)):
        assessment = assess(study, runner)
    decisions = _Decisions(assessment, target_beta, runner.progress)
    limit_states = {
        name: decisions.added_to(decisions.with_budget(LimitStateResult(assessed=assessed)))
        for name, assessed in assessment.limit_states.items()
    }
    system = None
    if assessment.system:
        modes = study.spec.analysis.system
        system = decisions.added_to(SystemResult(assessed=assessment.system, modes=modes))
    return RunResult(
        study=study,
        limit_states=limit_states,
        system=system,
        target_beta=target_beta,
        buckling=_mean_buckling(assessment, runner),
        warnings=decisions.warnings + unseen_keys(study, list(study.limit_states.values())),
        failures=decisions.failures,
    )
