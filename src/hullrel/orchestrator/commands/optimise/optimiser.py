"""A quick beta steers the search, and a full analysis of the optimum corrects it."""

from dataclasses import dataclass, field

from hullrel.orchestrator.analysis.answer import Answer
from hullrel.orchestrator.analysis.assessment import assess
from hullrel.orchestrator.analysis.beta import STEERING
from hullrel.orchestrator.analysis.capacity import problem_of
from hullrel.orchestrator.analysis.closed_form import closed_form
from hullrel.orchestrator.commands.optimise.search import (
    BINDING,
    UNBUILDABLE,
    Candidate,
    DesignSearch,
)
from hullrel.orchestrator.commands.optimise.space import DesignSpace
from hullrel.orchestrator.commands.optimise.surrogate import DesignSurrogate
from hullrel.orchestrator.runs.runner import Runner
from hullrel.reliability.problem import Problem
from hullrel.study.study import Study


@dataclass(frozen=True)
class _Margins:
    """In units of beta."""

    # How far above the target to aim, so that another seed or store still meets it.
    aim: float
    # How far above it the full analysis must be, and how much more is a waste of steel.
    least: float
    waste: float


_FORMULA = _Margins(aim=0.004, least=0.0, waste=0.01)
_FE = _Margins(aim=0.04, least=0.04 / 3, waste=0.1)
_REFINEMENTS = 6
_CONFIRMATIONS = 4
# The first refinements search from every start, as the surrogate may still mislead.
_WIDE_SEARCHES = 2
# New runs lie this share of each range about the optimum, and closer in each turn.
_REACH = 0.12
_NARROWING = 0.8
# Learning ends when the surrogate's error and the change in mass are below these shares.
_SETTLED_ERROR = 0.005
_SETTLED_MASS = 0.004


@dataclass(frozen=True)
class Confirmed:
    """A design, and what a full analysis says of it."""

    found: Candidate
    betas: dict[str, float | None]
    warnings: list[str]
    failures: list[str]


def _steering_beta(problem: Problem) -> float:
    beta = STEERING(problem).beta
    return UNBUILDABLE if beta is None else beta


def _confirmed_beta(state: Answer) -> float | None:
    """The least that any of the study's methods gives without a warning."""
    sound = [
        estimate.beta
        for name, estimate in state.methods.items()
        if estimate.beta is not None and not estimate.warnings and name != "fosm"
    ]
    return min(sound, default=state.beta)


@dataclass
class Optimiser:
    space: DesignSpace
    targets: dict[str, float]
    runner: Runner
    surrogates: dict[str, DesignSurrogate]
    # By how much the quick beta was found to exceed a full analysis' at the last optimum.
    offsets: dict[str, float] = field(default_factory=dict)

    def _margins(self, name: str) -> _Margins:
        return _FE if name in self.surrogates else _FORMULA

    def _quick_beta(self, design: Study, name: str) -> float:
        if name in self.surrogates:
            problem = self.surrogates[name].problem(design)
        else:
            problem = problem_of(design, closed_form(design, design.limit_states[name]))
        return _steering_beta(problem) - self.offsets.get(name, 0.0)

    def _quick_betas(self, design: Study) -> dict[str, float]:
        return {name: self._quick_beta(design, name) for name in self.targets}

    def search(self, near: Candidate | None = None, shift: float = 0.0) -> Candidate:
        """From `near` alone, or else from every start, with all targets moved by `shift`."""
        aims = {
            name: target + shift + self._margins(name).aim for name, target in self.targets.items()
        }
        starts = 1 if near else self.space.spec.starts
        seed = self.space.study.spec.analysis.seed
        return DesignSearch(self.space, self._quick_betas, aims).best(starts, seed, near)

    def study_of(self, found: Candidate) -> Study:
        return self.space.study_at(found.design, found.counts)

    def learn(self) -> Candidate:
        """Search, and solve about the optimum, until the surrogates hold there and it stays put."""
        found = self.search()
        if not self.surrogates:
            return found
        for turn in range(_REFINEMENTS):
            design = self.study_of(found)
            reach = _REACH * _NARROWING**turn
            error = max(surrogate.refine(design, reach) for surrogate in self.surrogates.values())
            mass_before = found.mass
            found = self.search(None if turn < _WIDE_SEARCHES else found)
            moved = abs(found.mass / mass_before - 1)
            if turn > 0 and error < _SETTLED_ERROR and moved < _SETTLED_MASS:
                break
        return found

    def _is_met(self, betas: dict[str, float]) -> bool:
        return all(
            betas[name] >= target + self._margins(name).least
            for name, target in self.targets.items()
        )

    def _is_wasteful(self, found: Candidate, betas: dict[str, float]) -> bool:
        """Whether a constraint that binds is much safer than the search took it to be."""
        return any(
            beta - found.betas[name] > self._margins(name).waste
            and found.room[f"beta of {name}"] < BINDING
            for name, beta in betas.items()
        )

    def _shortfalls(self, found: Candidate, betas: dict[str, float]) -> list[str]:
        failures = [
            f"the target of {self.targets[name]:g} for {name} is out of reach: "
            f"the best beta is {beta:.2f}"
            for name, beta in betas.items()
            if beta < self.targets[name]
        ]
        return failures + [
            f"no design within the bounds meets {name}"
            for name, room in found.room.items()
            if room < -BINDING and not name.startswith("beta")
        ]

    def confirm(self, found: Candidate) -> Confirmed:
        """Analyse the optimum as `run` would, and search again until the two betas agree."""
        for turn in range(_CONFIRMATIONS):
            result = assess(self.study_of(found), self.runner, self.targets)
            answers = {
                name: _confirmed_beta(state.answer) for name, state in result.limit_states.items()
            }
            betas = {name: beta for name, beta in answers.items() if beta is not None}
            if result.failures or len(betas) < len(answers):
                no_beta = "the study's methods give no beta at the optimum; use `auto`"
                return Confirmed(found, answers, result.warnings, result.failures or [no_beta])
            settled = self._is_met(betas) and (turn > 0 or not self._is_wasteful(found, betas))
            if settled or not found.feasible or turn == _CONFIRMATIONS - 1:
                break
            for name, beta in betas.items():
                # Each miss aims a little higher, so that scatter cannot keep the loop going.
                error = found.betas[name] - beta
                self.offsets[name] = self.offsets.get(name, 0.0) + error + _FORMULA.aim * turn
            found = self.search(found)
        return Confirmed(found, answers, result.warnings, self._shortfalls(found, betas))
