"""A study's limit state, made ready for the methods: whatever is costly in it has been learned."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from hullrel.errors import AnalysisError
from hullrel.orchestrator.analysis.capacity import Capacity, OfValues, at_pressure, problem_of
from hullrel.orchestrator.analysis.closed_form import closed_form
from hullrel.orchestrator.analysis.fe import Job
from hullrel.orchestrator.analysis.fe_capacity import FeCapacity
from hullrel.orchestrator.analysis.functions import learned_problem, plain_problem
from hullrel.orchestrator.runs.runner import Runner
from hullrel.reliability.problem import Problem
from hullrel.study.limit_states import LimitState
from hullrel.study.study import Study
from hullrel.surrogates.learning import Learned


@dataclass(frozen=True)
class Prepared:
    """It has a `capacity`, or else it is `plain`: an expression or a function."""

    study: Study
    state: LimitState
    capacity: Capacity | None = None
    plain: Problem | None = None
    fe: FeCapacity | None = None
    learned: Learned | None = None

    @property
    def name(self) -> str:
        return self.state.name

    @cached_property
    def problem(self) -> Problem:
        if self.capacity:
            return problem_of(self.study, self.capacity)
        assert self.plain is not None
        return self.plain

    @property
    def margins(self) -> list[OfValues]:
        """One for each way in which it is known to fail."""
        if self.capacity:
            return self.capacity.margins(self.study.pressure)
        return [self.problem.function]

    @property
    def warnings(self) -> list[str]:
        if self.capacity:
            return self.capacity.warnings
        if not (self.learned and self.learned.failed):
            return []
        failed = self.learned.failed
        return [
            f"{len(failed)} calls gave no number and are not in the surrogate, "
            f"such as that at {failed[0]}"
        ]

    @property
    def direct(self) -> bool:
        """Whether every evaluation is an FE run."""
        return self.state.kind == "fe" and not self.state.spec.surrogate

    def loaded(self, pressure: float) -> "Prepared":
        """At another mean load, in MPa. A surrogate is a guess there until it is `relearned`."""
        return replace(self, study=at_pressure(self.study, pressure))

    def weakened(self, ratio: float) -> "Prepared":
        """With every sample's capacity times the ratio."""
        assert self.capacity is not None
        capacity = replace(self.capacity, links=self.capacity.scaled_links(ratio))
        return replace(self, capacity=capacity)

    def relearned(self) -> "Prepared":
        """With any FE surrogate learned and checked where this one fails."""
        if self.fe is None or self.direct:
            return self
        capacity = self.fe.refined(self.study)
        return replace(self, capacity=capacity, learned=self.fe.learned)


def check_runnable(study: Study, states: Iterable[LimitState]) -> None:
    """Find what would stop a later limit state, before an earlier one spends any time."""
    if not study.limit_states:
        raise study.error(
            "limit_state", 'there is none; add one, such as [[limit_state]] with model = "cho"'
        )
    for state in states:
        if state.has_capacity:
            study.pressure({})
        if state.kind == "fe":
            Job.of(study, "collapse", state.spec.solver, state.spec.elements)


def _checked(prepared: Prepared) -> Prepared:
    if not len(prepared.problem.vector):
        raise prepared.study.error(
            f"limit_state {prepared.name}",
            "nothing in it is random; give some number as { mean = ..., cov = ... }, "
            "or use `hullrel check`",
        )
    return prepared


def _plain(study: Study, state: LimitState) -> Prepared:
    exact = _checked(Prepared(study, state, plain=plain_problem(study, state)))
    if not state.spec.costly:
        return exact
    problem, learned = learned_problem(study, exact.problem)
    return replace(exact, plain=problem, learned=learned)


def _by_fe(study: Study, state: LimitState, runner: Runner) -> Prepared:
    fe = FeCapacity.of(study, state, runner)
    if not state.spec.surrogate:
        return Prepared(study, state, fe.direct(), fe=fe)
    try:
        return Prepared(study, state, fe=fe).relearned()
    except AnalysisError as error:
        if failed := fe.failed_runs():
            raise AnalysisError(f"{error}; the first because {failed[0].reason}") from None
        raise


def prepare(study: Study, state: LimitState, runner: Runner) -> Prepared:
    """Raises AnalysisError if there is nothing for a method to work on."""
    if not state.has_capacity:
        return _plain(study, state)
    check_runnable(study, [state])
    if state.kind == "fe":
        return _checked(_by_fe(study, state, runner))
    return _checked(Prepared(study, state, closed_form(study, state)))
