"""What `hullrel optimise` returns."""

from dataclasses import dataclass, field
from pathlib import Path

from hullrel.orchestrator.commands.optimise.plan import Plan
from hullrel.orchestrator.commands.optimise.search import Candidate
from hullrel.orchestrator.commands.results import Record, Result, mass_of
from hullrel.study.study import Study


@dataclass(frozen=True)
class TracePoint:
    """The least mass for a target, in tonnes. It is NaN where the target is out of reach."""

    beta: float
    mass: float
    # Whether the checked analysis bore it out. If not, it is the search's guess.
    confirmed: bool


@dataclass(frozen=True, kw_only=True, repr=False)
class OptimiseResult(Result):
    """`betas` are checked ones, by limit state and for the system. None is not checked."""

    study: Study
    targets: dict[str, float]
    # The optimum; or the safest design, or the last one tried. None if no search was made.
    found: Candidate | None = None
    betas: dict[str, float | None] = field(default_factory=dict)
    # The year of [corrosion] that they are for.
    year: float = 0.0
    active: list[str] = field(default_factory=list)
    # FE runs used, how many of them were not in the store, and what was expected.
    fe_runs: int = 0
    new_fe_runs: int = 0
    estimate: Plan | None = None
    trace: list[TracePoint] = field(default_factory=list)
    # What to change in the study to make it the optimum, and where that was written.
    changes: dict[str, float] = field(default_factory=dict)
    written: Path | None = None

    def table(self) -> list[Record]:
        design = self.found.design if self.found else {}
        return [
            {"variable": path, "start": self.study.means[path], "optimum": value}
            for path, value in design.items()
        ]

    def _body(self) -> Record:
        found = self.found
        return {
            "design": found and found.design,
            "frames": found and {key: round(count) for key, count in found.counts.items()},
            "mass": found and found.mass,
            "initial_mass": mass_of(self.study),
            "beta": self.betas,
            "year": self.year,
            "target_beta": self.targets,
            "active_constraints": self.active,
            "study": self.written,
            "fe_runs": self.fe_runs,
            "new_fe_runs": self.new_fe_runs,
            "estimate": self.estimate,
            "trace": self.trace,
        }
