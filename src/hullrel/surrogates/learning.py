"""Active learning: a few first runs, batches where failure is least certain, then a check."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hullrel.arrays import Array, Value, Values
from hullrel.errors import AnalysisError
from hullrel.reliability.design_points import DesignPoint
from hullrel.reliability.methods.latin_hypercube import hypercube
from hullrel.surrogates.assessment import Assessment, Costly, assess, most_informative
from hullrel.surrogates.surface import Surface

Sample = tuple[dict[str, float], float]
# The share of runs, and the number, that may fail.
_MOST_FAILED, _MOST_FAILED_RUNS = 0.1, 10
# The share of pf that may lie where another mode could hide.
_UNEXPLORED = 0.04
_ROUNDS_WITHOUT_FAILURE = 15


@dataclass(frozen=True, kw_only=True)
class Learning:
    """Settings. The batch does not depend on the number of workers, so neither does the result."""

    seed: int = 0
    # Half the width that beta's interval may have.
    tolerance: float = 0.012
    most_runs: int = 150
    batch: int = 2
    # Of the first runs, in standard deviations; by default they reach a distance of 3.5.
    spread: float | None = None
    # The response's own scatter, and how far the check run may be from its prediction.
    noise: float = 0.0
    check_within: float = math.inf


class Round(NamedTuple):
    """After so many runs: beta, between the bounds that the surface's own error allows."""

    runs: int
    low: float
    beta: float
    high: float


class Check(NamedTuple):
    """The response at the design point: as predicted, and as a new run then gave it."""

    predicted: float
    solved: float


@dataclass(frozen=True)
class Learned:
    """`reason` says why the surface cannot be trusted, and is None if it can."""

    costly: Costly
    surface: Surface
    samples: list[Sample]
    failed: list[dict[str, float]]
    history: list[Round]
    check: Check | None
    reason: str | None

    @property
    def beta_error(self) -> tuple[float, float]:
        """What to add to a beta found on the surface, for its lower and its upper bound."""
        last = self.history[-1]
        return last.low - last.beta, last.high - last.beta

    def response(self, values: Values) -> Value:
        return self.costly.response(self.surface, values)


@dataclass
class _Lesson:
    costly: Costly
    settings: Learning
    samples: list[Sample]
    failed: list[dict[str, float]] = field(default_factory=list)
    made: int = 0

    def run(self, batch: list[dict[str, float]]) -> Sequence[float | None]:
        responses = self.costly.evaluate(batch)
        self.made += len(batch)
        for values, response in zip(batch, responses, strict=True):
            if response is None:
                self.failed.append(values)
            else:
                self.samples.append((values, response))
        return responses

    @property
    def features(self) -> Array:
        return np.vstack([self.costly.features(values) for values, _ in self.samples])

    def fit(self) -> Surface:
        return Surface.fit(
            self.features, np.array([response for _, response in self.samples]), self.settings.noise
        )

    def begin(self, rng: np.random.Generator) -> None:
        """Space-filling runs, unless the known runs already span every input."""
        size, spread = len(self.costly.inputs), self.settings.spread
        count = size + 6 if spread else max(12, 2 * size + 2)
        designs = [np.clip(hypercube(rng, count, size), -2.2, 2.2) for _ in range(50)]
        best = max(designs, key=lambda design: np.linalg.svd(design, compute_uv=False).min())
        if (
            len(self.samples) < count
            or np.linalg.svd(self.features - self.features.mean(axis=0), compute_uv=False).min() < 1
        ):
            points = [
                self.costly.inputs.point(u) for u in best * (spread or max(1, 3.5 / size**0.5))
            ]
            self.run(
                [point for point in points if all(point != known for known, _ in self.samples)]
            )
        if len(self.samples) < size + 2:
            raise AnalysisError(
                f"{len(self.failed)} of the first {self.made} runs failed, "
                "which leaves too few to fit a surface"
            )

    def has_seen_failure(self, point: DesignPoint) -> bool:
        """Whether the runs lie on both sides, with the other variables as at the design point."""
        responses = np.array([response for _, response in self.samples])
        margins = self.costly.margin(responses, self.costly.vector.point(point.u))
        return bool(margins.min() <= 0 <= margins.max())

    def check(
        self, surface: Surface, found: Assessment, rng: np.random.Generator
    ) -> tuple[Check | None, bool]:
        """Solve at each design point that matters. Gives the first, and whether all agree."""
        points = [
            point for point in found.points[:4] if abs(point.beta) < abs(found.points[0].beta) + 0.7
        ]
        places = [
            point.u + (0.1 * rng.standard_normal(len(point.u)) if self.failed else 0)
            for point in points
        ]
        margin = self.costly.on(surface)
        agreed = True
        pairs = []
        for point, u, solved in zip(
            points, places, self.run([self.costly.inputs_at(u) for u in places]), strict=True
        ):
            if solved is None:
                return None, False
            values = self.costly.vector.point(u)
            pairs.append(Check(float(self.costly.response(surface, values)[0]), solved))
            slope = (
                margin.one(u + 0.05 * point.normal) - margin.one(u - 0.05 * point.normal)
            ) / 0.1
            shift = abs(self.costly.margin(solved, values) - margin.one(u)) / abs(slope)
            agreed &= (
                shift <= 2 * self.settings.tolerance
                and abs(solved - pairs[-1].predicted) <= self.settings.check_within
            )
        return pairs[0], agreed

    def improve(
        self, surface: Surface, found: Assessment, seen: bool, rng: np.random.Generator
    ) -> None:
        """Run a batch where it teaches most, with one run past the surface if none has failed."""
        beyond = []
        if found.points and not seen:
            beyond = [self.costly.inputs_at(found.points[0].u * rng.uniform(1.05, 1.2))]
        count = min(self.settings.batch, self.settings.most_runs - self.made) - len(beyond)
        taken = self.failed + beyond
        self.run(beyond + most_informative(self.costly, surface, found, taken, count, rng))

    def must_stop(self, blind_rounds: int) -> bool:
        return (
            self.made >= self.settings.most_runs
            or blind_rounds > _ROUNDS_WITHOUT_FAILURE
            or len(self.failed) > _MOST_FAILED_RUNS
        )

    def reason(self, found: Assessment, seen: bool, converged: bool) -> str | None:
        if len(self.failed) > _MOST_FAILED * (len(self.samples) + len(self.failed)):
            return (
                f"{len(self.failed)} of {self.made} runs failed, "
                "so the surrogate is blind where they lie"
            )
        if not seen:
            return (
                f"the surrogate has seen no failure in {len(self.samples)} runs, "
                "so it cannot say how rare failure is"
            )
        if converged:
            return None
        low, _, high = found.betas
        return (
            f"the surrogate has not converged in {self.made} runs "
            f"(beta from {low:.2f} to {high:.2f}); raise `max_runs` or `beta_tolerance`"
        )


def learn(costly: Costly, settings: Learning, known: Sequence[Sample] = ()) -> Learned:
    """Run the costly response until its surface gives beta. `known` runs are not made again."""
    lesson = _Lesson(costly, settings, list(known))
    rng = np.random.default_rng(settings.seed)
    history: list[Round] = []
    check = None
    agreed = False
    blind_rounds = 0
    lesson.begin(rng)
    with np.errstate(all="ignore"):
        while True:
            surface = lesson.fit()
            found = assess(costly, surface, rng)
            history.append(Round(len(lesson.samples), *found.betas))
            if not found.points:
                blind_rounds += 1
            seen = bool(found.points) and lesson.has_seen_failure(found.points[0])
            settled = seen and found.width <= settings.tolerance and found.unexplored < _UNEXPLORED
            if (settled and agreed) or lesson.must_stop(blind_rounds):
                break
            if settled:
                check, agreed = lesson.check(surface, found, rng)
            else:
                agreed = False
                lesson.improve(surface, found, seen, rng)
    reason = lesson.reason(found, seen, settled and agreed)
    return Learned(costly, surface, lesson.samples, lesson.failed, history, check, reason)
