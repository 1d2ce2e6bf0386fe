"""What `hullrel run` returns, and its record."""

from dataclasses import dataclass
from functools import cached_property

from hullrel.orchestrator.analysis.assessment import likeliest
from hullrel.orchestrator.commands.hull_facts import buoyancy_of, largest_stress_of
from hullrel.orchestrator.commands.results import Record, Result, mass_of
from hullrel.orchestrator.commands.run.limit_states import LimitStateResult, SystemResult
from hullrel.reliability.estimate import Estimate
from hullrel.solvers import Outcome
from hullrel.solvers.stress import LargestStress
from hullrel.study.study import Study


def _line(name: str, capacity: float | None, method: str, estimate: Estimate) -> Record:
    low, high = estimate.interval or (None, None)
    return {
        "limit_state": name,
        "capacity": capacity,
        "method": method,
        "beta": estimate.beta,
        "pf": estimate.pf,
        "pf_low": low,
        "pf_high": high,
        "calls": estimate.calls,
        "converged": estimate.converged,
        "trusted": estimate.trusted,
    }


@dataclass(frozen=True, kw_only=True, repr=False)
class RunResult(Result):
    """What `hullrel.run` returns."""

    study: Study
    limit_states: dict[str, LimitStateResult]
    system: SystemResult | None = None
    target_beta: float | None = None
    # Of the mean hull, where the study uses the built-in solver.
    buckling: Outcome | None = None

    @property
    def governing(self) -> LimitStateResult | None:
        """The limit state that is likeliest to fail."""
        worst = likeliest(state.assessed for state in self.limit_states.values())
        return self.limit_states[worst.name] if worst else None

    @property
    def buoyancy(self) -> float | None:
        """Displaced less own mass in tonnes, for a closed hull."""
        return buoyancy_of(self.study)

    @cached_property
    def largest_stress(self) -> LargestStress | None:
        """In the perfect, elastic hull at the mean load."""
        meshed = any(state.mean_run for state in self.limit_states.values())
        return largest_stress_of(self.study) if meshed else None

    def _body(self) -> Record:
        rated = self.target_beta is not None
        return {
            "limit_states": {
                name: state.to_dict(rated=rated) for name, state in self.limit_states.items()
            },
            "system": self.system and self.system.to_dict(rated=rated),
            "governing": self.governing and self.governing.name,
            "pressure": self.study.spec.load and self.study.pressure({}),
            "mass": mass_of(self.study),
            "buoyancy": self.buoyancy,
            "largest_stress": self.largest_stress,
            "target_beta": self.target_beta,
        }

    def table(self) -> list[Record]:
        lines = [
            _line(name, state.capacity, method, estimate)
            for name, state in self.limit_states.items()
            for method, estimate in state.methods.items()
        ]
        if self.system:
            lines.append(_line(self.system.name, None, "auto", self.system.estimate))
        return lines
