"""The result of one limit state, or of the system, and its record."""

import math
from dataclasses import dataclass, field

from hullrel.orchestrator.analysis.ageing import Ageing
from hullrel.orchestrator.analysis.assessment import Assessed
from hullrel.orchestrator.analysis.beta.answer import Answer
from hullrel.orchestrator.analysis.budget.cause import Cause
from hullrel.orchestrator.analysis.fe.capacity import FailedRun
from hullrel.orchestrator.analysis.prepared import Prepared
from hullrel.orchestrator.analysis.rating import BetaCurve, Rating
from hullrel.orchestrator.commands.results import Record, strict
from hullrel.reliability.estimate import Estimate
from hullrel.reliability.system import SystemEstimate
from hullrel.surrogates.learning import Learned


@dataclass(frozen=True)
class CheckRun:
    """At the design point: the surrogate's value, and a new run's. For FE they are in MPa."""

    predicted: float
    solved: float

    @classmethod
    def of(cls, prepared: Prepared) -> "CheckRun | None":
        if not (prepared.learned and (check := prepared.learned.check)):
            return None
        if prepared.fe:
            return cls(math.exp(check.predicted), math.exp(check.solved))
        return cls(float(check.predicted), float(check.solved))


@dataclass(frozen=True)
class RunsBehind:
    """The FE runs, or the calls of a costly function, that a beta rests on."""

    fe_runs: int
    new_fe_runs: int
    converged: bool
    beta_interval: tuple[float, float] | None
    check: CheckRun | None
    failed_runs: list[FailedRun]


@dataclass(frozen=True)
class MeanRun:
    """How the mean hull fails by FE. The error is a share of its pressure."""

    solver: str
    version: str
    mode: str | None
    waves: int | None
    location: str | None
    ended_by: str | None
    discretisation_error: float | None


@dataclass(frozen=True, kw_only=True)
class Reliability:
    """What a limit state and a system have in common."""

    assessed: Assessed
    rating: Rating | None = None
    curve: BetaCurve | None = None
    # The answer before the study's [[evidence]].
    prior: Answer | None = None
    ageing: Ageing | None = None

    @property
    def name(self) -> str:
        return self.assessed.name

    @property
    def answer(self) -> Answer:
        return self.assessed.answer

    @property
    def best(self) -> Estimate:
        """The estimate that counts."""
        return self.answer.best

    @property
    def trusted(self) -> bool:
        """It is not, while any input of the study has two plausible readings."""
        return self.answer.trusted and not any(each.study.doubts for each in self.assessed.members)

    @property
    def pf(self) -> float | None:
        return self.answer.pf

    @property
    def beta(self) -> float | None:
        return self.answer.beta

    @property
    def beta_interval(self) -> tuple[float, float] | None:
        """What sampling, a surrogate and the mesh leave open. None where there is none of them."""
        return self.answer.interval

    @property
    def warnings(self) -> list[str]:
        return self.assessed.warnings

    @property
    def prior_beta(self) -> float | None:
        return self.prior.beta if self.prior and self.prior.trusted else None

    @property
    def proof_test_pf(self) -> float | None:
        """The chance that the survived tests had of destroying the hull. Zero if none was seen."""
        destroyed = self.answer.destroyed
        return (destroyed.pf or 0.0) if destroyed and destroyed.trusted else None

    @property
    def beta_by_year(self) -> dict[float, float | None]:
        return self.ageing.betas if self.ageing else {}

    @property
    def year_below_target(self) -> float | None:
        """None with no target, or if beta stays above it up to the study's last year."""
        return self.ageing.year_below_target if self.ageing else None

    def _rated(self) -> Record:
        if (rating := self.rating) is None:
            return {"rated_pressure": None, "rated_depth": None}
        return {
            "rated_pressure": rating.pressure,
            "rated_depth": rating.depth,
            "rated_beta": rating.beta,
            "rated_checks": {
                member.name: CheckRun.of(member) for member in rating.members if member.learned
            },
        }

    def _shared_record(self, *, rated: bool) -> Record:
        record: Record = {
            "trusted": self.trusted,
            "beta_interval": self.beta_interval,
            "beta_curve": self.curve,
        }
        if self.prior:
            record |= {"prior_beta": self.prior_beta, "proof_test_pf": self.proof_test_pf}
        if self.ageing:
            record["beta_by_year"] = {f"{year:g}": beta for year, beta in self.beta_by_year.items()}
            record["year_below_target"] = self.year_below_target
        return record | self._rated() if rated else record


@dataclass(frozen=True, kw_only=True)
class LimitStateResult(Reliability):
    """`pf`, `beta` and `capacity` are the headline; `methods` holds each method's own estimate."""

    # What beta would be for each cause of doubt, the largest first.
    budget: dict[str, Cause] = field(default_factory=dict)

    @property
    def methods(self) -> dict[str, Estimate]:
        return self.answer.methods

    @property
    def prepared(self) -> Prepared | None:
        return self.assessed.members[0] if self.assessed.members else None

    @property
    def capacity(self) -> float | None:
        """In MPa, at the mean values and with no model factor."""
        return self.prepared.capacity.nominal if self.prepared and self.prepared.capacity else None

    @property
    def learned(self) -> Learned | None:
        return self.prepared.learned if self.prepared else None

    def _span_of_methods(self) -> tuple[float, float] | None:
        """What the surrogate and the mesh leave open about the headline's beta and FORM's."""
        estimates = (self.best, self.methods.get("form", self.best))
        betas = [each.beta for each in estimates if each.beta is not None and each.trusted]
        if not betas:
            last = self.learned.history[-1] if self.learned else None
            return (last.low, last.high) if last else None
        below, above = self.answer.model_error
        return min(betas) + below, max(betas) + above

    @property
    def runs_behind(self) -> RunsBehind | None:
        prepared, learned = self.prepared, self.learned
        if prepared and prepared.fe:
            used = len(prepared.fe.runs)
            new = sum(run.new for run in prepared.fe.runs.values())
            failed = prepared.fe.failed_runs()
        elif prepared and learned:
            used = new = len(learned.samples) + len(learned.failed)
            failed = [FailedRun(values, "it gave no number") for values in learned.failed]
        else:
            return None
        converged = not (learned and learned.reason)
        check = CheckRun.of(prepared)
        return RunsBehind(used, new, converged, self._span_of_methods(), check, failed)

    @property
    def mean_run(self) -> MeanRun | None:
        if not (self.prepared and (fe := self.prepared.fe)):
            return None
        job, outcome = fe.model.job, fe.mean.outcome
        return MeanRun(
            solver=job.solver.name,
            version=job.version,
            mode=outcome.mode,
            waves=outcome.waves,
            location=outcome.location,
            ended_by=outcome.ended_by,
            discretisation_error=fe.error,
        )

    def to_dict(self, *, rated: bool = False) -> Record:
        record: Record = {
            "capacity": self.capacity,
            "pf": self.pf,
            "beta": self.beta,
            "method": self.answer.method,
            "methods": {name: estimate.to_dict() for name, estimate in self.methods.items()},
            "surrogate": self.runs_behind,
            "budget": self.budget,
        }
        if mean_run := self.mean_run:
            record["fe"] = mean_run
        return strict(record | self._shared_record(rated=rated))


@dataclass(frozen=True, kw_only=True)
class SystemResult(Reliability):
    """A series system. Bounds, correlations and shares take each mode as FORM's plane."""

    modes: list[str]

    @property
    def estimate(self) -> Estimate:
        return self.best

    @property
    def _planes(self) -> SystemEstimate:
        return self.answer.system or SystemEstimate(self.best)

    @property
    def bounds(self) -> tuple[float, float] | None:
        return self._planes.bounds

    @property
    def correlation(self) -> dict[str, dict[str, float]] | None:
        return self._planes.correlation

    @property
    def shares(self) -> dict[str, float] | None:
        return self._planes.shares

    def to_dict(self, *, rated: bool = False) -> Record:
        planes = {"bounds": self.bounds, "correlation": self.correlation, "shares": self.shares}
        record = {"modes": self.modes, **self.estimate.to_dict(), **planes}
        return strict(record | self._shared_record(rated=rated))
