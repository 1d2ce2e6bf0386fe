"""A study's limit state, made ready for the methods: whatever is costly in it has been learned."""

from dataclasses import dataclass, field, replace

from hullrel.errors import AnalysisError
from hullrel.orchestrator.analysis.capacity import Capacity, at_pressure, closed_form, problem_of
from hullrel.orchestrator.analysis.fe_capacity import FeCapacity
from hullrel.orchestrator.analysis.functions import learned_problem, plain_problem
from hullrel.orchestrator.runs.runner import Runner
from hullrel.reliability.estimate import Estimate, Method
from hullrel.reliability.methods.form import Form
from hullrel.reliability.methods.library import METHODS
from hullrel.reliability.problem import Problem
from hullrel.study.limit_states import LimitState
from hullrel.study.study import Study
from hullrel.surrogates.learning import Learned

# One start and no sampling, for inner loops whose outcome is confirmed afterwards.
QUICK = Form(checked=False, step=1e-3)
# FE results scatter by a few parts in 10,000, so their differences are taken over a long step.
DIRECT = Form(checked=False, step=0.3)


def method_of(study: Study, name: str) -> Method:
    analysis = study.spec.analysis
    return METHODS[name](
        seed=analysis.seed, samples=analysis.samples, target_cov=analysis.target_cov
    )


@dataclass(frozen=True)
class Prepared:
    study: Study
    state: LimitState
    problem: Problem
    capacity: Capacity | None = None
    fe: FeCapacity | None = None
    learned: Learned | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        return self.capacity.warnings if self.capacity else self.notes

    @property
    def direct(self) -> bool:
        return self.state.kind == "fe" and not self.state.spec.surrogate

    def estimate(self, method: Method) -> Estimate:
        if self.learned and self.learned.reason:
            return Estimate(reason=self.learned.reason)
        if self.direct and not isinstance(method, Form):
            return Estimate(
                reason="with surrogate = false every evaluation is an FE run, so only `form` is offered"
            )
        if self.direct:
            return DIRECT(self.problem).warn(
                "it had one start and no check, so it may have missed a likelier mode"
            )
        return method(self.problem)

    def loaded(self, pressure: float, *, relearn: bool = False) -> "Prepared":
        """At another mean load. A surrogate is only extrapolated there, unless it may learn more."""
        assert self.capacity is not None
        study = at_pressure(self.study, pressure)
        if relearn and self.fe and not self.direct:
            capacity = self.fe.refined(study)
            return replace(
                self,
                study=study,
                problem=problem_of(study, capacity),
                capacity=capacity,
                learned=self.fe.learned,
            )
        return replace(self, study=study, problem=problem_of(study, self.capacity))

    def sound_beta(self, problem: Problem | None = None) -> float | None:
        """FORM's beta, or None if there is none, or if a surrogate does not know the capacity there to 2 %."""
        estimate = QUICK(problem or self.problem)
        unsure = (
            estimate.design_point
            and self.capacity
            and self.capacity.doubt(estimate.design_point) > 0.02
        )
        return None if unsure else estimate.beta


def _require_randomness(study: Study, state: LimitState, problem: Problem) -> None:
    if not len(problem.vector):
        raise study.error(
            f"limit_state {state.name}",
            "nothing in it is random; give some number as { mean = ..., cov = ... }, or use `hullrel check`",
        )


def prepare(study: Study, state: LimitState, runner: Runner) -> Prepared:
    """Raises AnalysisError if there is nothing for a method to work on."""
    if not state.has_capacity:
        _require_randomness(study, state, problem := plain_problem(study, state))
        if not state.spec.costly:
            return Prepared(study, state, problem)
        problem, learned = learned_problem(study, problem)
        notes = [
            f"{len(learned.failed)} calls gave no number and are not in the surrogate, such as that at {values}"
            for values in learned.failed[:1]
        ]
        return Prepared(study, state, problem, learned=learned, notes=notes)
    study.pressure({})
    fe = FeCapacity.of(study, state, runner) if state.kind == "fe" else None
    try:
        capacity = (
            closed_form(study, state)
            if fe is None
            else fe.refined(study)
            if state.spec.surrogate
            else fe.direct()
        )
    except AnalysisError as error:
        failed = fe.failed_runs() if fe else []
        raise AnalysisError(
            "; ".join([str(error), *(f"the first because {run['reason']}" for run in failed[:1])])
        ) from None
    _require_randomness(study, state, problem := problem_of(study, capacity))
    return Prepared(study, state, problem, capacity, fe, fe.learned if fe else None)
