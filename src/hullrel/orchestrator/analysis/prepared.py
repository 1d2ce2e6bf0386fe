"""A study's limit state, made ready for the methods: whatever is costly in it has been learned."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial

from hullrel.arrays import Value, Values
from hullrel.errors import AnalysisError, InputError
from hullrel.orchestrator.analysis.capacity import Capacity, OfValues, at_pressure, problem_of
from hullrel.orchestrator.analysis.closed_form import closed_form
from hullrel.orchestrator.analysis.exposure import Exposure, loss_by
from hullrel.orchestrator.analysis.fe.capacity import FeCapacity
from hullrel.orchestrator.analysis.fe.model import Job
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
    # Whether the study's [[evidence]] is taken into account.
    informed: bool = True
    # How long the plating has corroded, and this limit state as it was before that.
    year: float = 0.0
    new: "Prepared | None" = None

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
        margins = [self.problem.function]
        if self.capacity:
            margins = self.capacity.margins(self.study.pressure)
        if self.year and not self.fe:  # An FE surrogate has the rate among its inputs.
            return [partial(self._corroded, margin) for margin in margins]
        return margins

    def _corroded(self, margin: OfValues, values: Values) -> Value:
        return margin(self.study.thinned(values, loss_by(self.study, self.year, values)))

    @property
    def corrodes(self) -> bool:
        """An expression knows nothing of the hull. A Python function may."""
        return self.state.kind != "expression"

    @property
    def tests(self) -> list[Exposure]:
        """The pressures that it is known to have survived."""
        if not self.informed or not self.state.has_capacity:
            return []
        return [Exposure(self.study, path) for path in self.study.evidence.tests]

    @property
    def survived(self) -> list[OfValues]:
        """The margins of the new hull in those tests."""
        capacity = (self.new or self).capacity
        if capacity is None:
            return []
        return [margin for test in self.tests for margin in capacity.margins(test.pressure)]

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
        """At another mean load, in MPa. A surrogate is a guess there until it is `relearned`.

        Raises AnalysisError if the load's distribution cannot have that mean.
        """
        try:
            return replace(self, study=at_pressure(self.study, pressure))
        except InputError as error:
            raise AnalysisError(f"the load cannot be {pressure:.4g} MPa: {error}") from None

    def weakened(self, ratio: float) -> "Prepared":
        """With every sample's capacity times the ratio."""
        assert self.capacity is not None
        capacity = replace(self.capacity, links=self.capacity.scaled_links(ratio))
        return replace(self, capacity=capacity)

    def without_evidence(self) -> "Prepared":
        """A surrogate is a guess until it is `relearned`."""
        return replace(self, informed=False)

    def aged(self, year: float) -> "Prepared":
        """After so many years of [corrosion]. A surrogate must then be `relearned`."""
        if not year or not self.corrodes:
            return self
        if self.direct or (self.learned and not self.fe):
            raise AnalysisError(
                "corrosion needs a formula or an FE surrogate; remove `surrogate` or `costly`"
            )
        return replace(self, year=year, new=self, fe=self.fe.aged(year) if self.fe else None)

    def relearned(self) -> "Prepared":
        """With any surrogate learned and checked where this one fails, in tests and in service."""
        if self.state.spec.costly:
            known = self.learned.samples if self.learned else []
            exact = plain_problem(self.study, self.state)
            problem, learned = learned_problem(self.study, exact, known, informed=self.informed)
            return replace(self, plain=problem, learned=learned)
        if self.fe is None or self.direct:
            return self
        service = Exposure(self.study, informed=self.informed)
        # Of several tests the hardest counts. An aged hull has learned its tests when it was new.
        hardest = sorted(self.tests, key=lambda test: test.pressure({}))[-1:]
        for exposure in [service] if self.year else [*hardest, service]:
            capacity = self.fe.refined(exposure)
            if self.fe.learned and self.fe.learned.reason:
                break
        return replace(self, capacity=capacity, learned=self.fe.learned)

    def confirmed_at(self, point: Values) -> "Prepared":
        """Itself if new runs here agree with its surrogates, new and aged; or else relearned."""
        if self.new is None:
            return self
        agreements = [
            each.fe.bears_out(each.capacity, point)
            for each in (self.new, self)
            if each.fe and each.capacity
        ]
        if all(agreements):
            return self
        return replace(self.relearned(), new=self.new.relearned())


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
    return _checked(Prepared(study, state, plain=plain_problem(study, state))).relearned()


def _by_fe(study: Study, state: LimitState, runner: Runner) -> Prepared:
    fe = FeCapacity.of(study, state, runner)
    if not state.spec.surrogate:
        if study.evidence.tests or study.evidence.survived:
            raise AnalysisError("a survived test needs a surrogate; remove surrogate = false")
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
