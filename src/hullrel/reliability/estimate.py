"""What a method returns, and the settings that all methods share."""

import math
import zlib
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np
from scipy.special import ndtr, ndtri

from hullrel.errors import AnalysisError
from hullrel.reliability.problem import Margin, Problem

# Beyond this beta the probability would round to zero, so only a bound is given.
LARGEST_BETA, _SMALLEST_PF = 37, 1e-299


def index_of(pf: float) -> float:
    """The reliability index, beta."""
    return -float(ndtri(pf))


def indices_of(interval: tuple[float, float]) -> tuple[float, float]:
    """An interval on pf as one on beta, lower end first."""
    return index_of(interval[1]), index_of(interval[0])


def pf_of(beta: float | None) -> float | None:
    """The probability of failure, or None if there is no beta or it would round to zero."""
    return None if beta is None else Estimate.of_beta(beta).pf


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """One method's probability of failure.

    With no failure seen, `pf` is None and `interval` bounds it. With no answer at all, `reason`
    says why. `doubts` say why a pf that is given may be wrong; each is among the `warnings` too.
    """

    pf: float | None = None
    beta: float | None = None
    calls: int = 0
    # 95 % on pf.
    interval: tuple[float, float] | None = None
    reason: str | None = None
    warnings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    alpha: dict[str, float] | None = None
    design_point: dict[str, float] | None = None
    partial_factors: dict[str, float | None] | None = None
    details: dict[str, Any] = field(default_factory=dict)
    # FORM at the design point that a sampler drew about, if it found just one. It is not reported.
    centre: "Estimate | None" = field(default=None, repr=False)

    @property
    def converged(self) -> bool:
        return self.reason is None

    @property
    def trusted(self) -> bool:
        return self.converged and not self.doubts

    @classmethod
    def of_pf(cls, pf: float, **rest: Any) -> "Estimate":
        return cls(pf=float(pf), beta=index_of(pf) if pf < 1 else None, **rest)

    @classmethod
    def of_beta(cls, beta: float, **rest: Any) -> "Estimate":
        if beta > LARGEST_BETA:
            return cls(beta=beta, interval=(0.0, _SMALLEST_PF), **rest)
        return cls(pf=float(ndtr(-beta)), beta=beta, **rest)

    def warn(self, *warnings: str) -> "Estimate":
        return replace(self, warnings=[*self.warnings, *warnings])

    def doubt(self, *doubts: str) -> "Estimate":
        """With reasons not to trust it."""
        return replace(self.warn(*doubts), doubts=[*self.doubts, *doubts])

    def to_dict(self) -> dict[str, Any]:
        optional = ("interval", "reason", "alpha", "design_point", "partial_factors")
        present = {name: value for name in optional if (value := getattr(self, name)) is not None}
        head = {"pf": self.pf, "beta": self.beta, "calls": self.calls, "converged": self.converged}
        verdict = {"trusted": self.trusted, "doubts": self.doubts, "warnings": self.warnings}
        return head | present | self.details | verdict


@dataclass(frozen=True, kw_only=True)
class Method:
    """A method is its settings and one call.

    Samplers stop when pf has a coefficient of variation of `target_cov`, or after `samples`
    evaluations.
    """

    name: ClassVar[str]
    bits: ClassVar[type[np.random.BitGenerator]] = np.random.PCG64
    sampling: ClassVar[bool] = True
    seed: int = 0
    samples: int = 1_000_000
    target_cov: float = 0.02

    def __call__(self, problem: Problem) -> Estimate:
        margin = Margin(problem, self.samples if self.sampling else math.inf)
        # Each method has its own stream, so that agreement between two of them means something.
        rng = np.random.Generator(self.bits([self.seed, zlib.crc32(self.name.encode())]))
        try:
            with np.errstate(all="ignore"):
                estimate = self.run(margin, rng)
        except AnalysisError as error:
            estimate = Estimate(reason=str(error))
        return replace(estimate, calls=margin.calls)

    def run(self, margin: Margin, rng: np.random.Generator) -> Estimate:
        raise NotImplementedError
