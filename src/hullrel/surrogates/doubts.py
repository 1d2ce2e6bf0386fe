"""What may still be wrong with a surface, and which runs would settle it."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from hullrel.arrays import Array
from hullrel.reliability.design_points import DesignPoint, is_among
from hullrel.reliability.estimate import index_of
from hullrel.reliability.problem import Margin
from hullrel.reliability.survey import survey
from hullrel.surrogates.assessment import (
    STEP,
    Assessment,
    assess,
    most_informative,
    on_branch,
)
from hullrel.surrogates.checking import Check, agrees, worth_checking
from hullrel.surrogates.costly import Runs
from hullrel.surrogates.exploration import NEGLIGIBLE, Lookout, mixed_directions
from hullrel.surrogates.failed_runs import blindness
from hullrel.surrogates.settings import Learning
from hullrel.surrogates.surface import Surface

# While beta's interval is wider than this, it is narrowed even as other modes are looked for.
_ROUGH = 0.3
# Evaluations of the surface in a search of all of it.
_SURVEY_CALLS = 20_000
_MIXED_PROBES_PER_INPUT = 8
_ROUNDS_WITHOUT_FAILURE = 6
# A batch is at least this share of the runs so far, so that a long study takes few rounds.
_BATCH_SHARE = 0.07


@dataclass(frozen=True)
class Doubt:
    """`to_try` holds the features of runs that bear on it. With none, it cannot be settled."""

    # For the user: what is being done about it, and what to say if it remains.
    doing: str
    reason: str
    to_try: Array
    # A guess at the runs that will follow these.
    later: int = 0
    # The design points that these runs check.
    checks: list[DesignPoint] = field(default_factory=list)


@dataclass
class Critic:
    """Finds each round's largest doubt. It remembers what a new surface cannot tell it."""

    runs: Runs
    settings: Learning
    rng: np.random.Generator
    check: Check | None = None
    # Whether the last runs were checks, and agreed with the surface.
    _confirmed: bool = False
    _last: Assessment | None = None
    _mixed_probes: int = 0
    _runs_on_glimpses: int = 0
    _blind_rounds: int = 0

    @property
    def room(self) -> int:
        """How many more runs may be made."""
        return self.settings.runs_allowed(len(self.runs.costly.inputs)) - self.runs.made

    @property
    def near(self) -> float:
        """The distance within which nearly all of the failures that matter lie."""
        beta = abs(self._last.points[0].beta) if self._last and self._last.points else 0
        return math.sqrt(max(beta, 5) ** 2 + len(self.runs.costly.inputs)) + 1

    @cached_property
    def _directions(self) -> Array:
        return mixed_directions(self.runs.costly, self.rng)

    def _lowest_runs(self, surface: Surface) -> list[Array]:
        """As rows of u: on each branch, the run that fails nearest the origin, or the lowest."""
        costly, features = self.runs.costly, self.runs.features
        margins = costly.median_margin(self.runs.responses, features)
        order = np.lexsort((np.linalg.norm(features, axis=1), np.maximum(margins, 0)))
        first = order[np.unique(surface.labels[order], return_index=True)[1]]
        return list(costly.u_at(features[first]))

    def assess(self, surface: Surface) -> Assessment:
        """From the last design points. A surface that seems settled is searched all over."""
        costly = self.runs.costly
        starts = [*(self._last.leads if self._last else []), *self._lowest_runs(surface)]
        found = assess(costly, surface, starts, self.rng)
        if self._confirmed or not found.points:
            margin = Margin(costly.on(surface).problem, _SURVEY_CALLS)
            everywhere = survey(margin, self.rng, found.leads, STEP).points
            if new := [point.u for point in everywhere if not is_among(point.u, found.points)]:
                found = assess(costly, surface, [*new, *found.leads], self.rng)
        self._last = found
        return found

    def _unconverged(self, found: Assessment, how: str) -> str:
        low, _, high = found.betas
        return (
            f"the surrogate has not converged in {self.runs.made} runs: {how} "
            f"(beta from {low:.2f} to {high:.2f} so far); raise `max_runs` or `beta_tolerance`"
        )

    def _narrowing(self, surface: Surface, found: Assessment) -> Array:
        count = max(self.settings.batch, int(_BATCH_SHARE * len(self.runs.samples)))
        return most_informative(self.runs, surface, found, count, self.rng)

    def _hidden_by_failed_runs(self, lookout: Lookout) -> Doubt | None:
        if not self.runs.failed:
            return None
        costly, blind = self.runs.costly, blindness(lookout, self.rng)
        count = f"{len(self.runs.failed)} of {self.runs.made} runs failed"
        if len(blind.to_try):
            reason = f"{count}, and how much they hide is not known; raise `max_runs`"
            return Doubt("going round failed runs", reason, costly.features_at(blind.to_try))
        # While beta is rough, the region may yet turn out not to matter.
        least_beta = lookout.found.shifted[0]
        if blind.place is None or blind.probability <= NEGLIGIBLE * ndtr(-least_beta):
            return None
        features = costly.features_at(blind.place)
        name = costly.inputs.names[int(np.abs(features).argmax())]
        beta = index_of(min(ndtr(-lookout.found.beta) + blind.probability, 1))
        reason = (
            f"{count}, as at {name} = {costly.values_of(features)[name]:.4g}, and hide a region "
            f"with a probability of about {blind.probability:.1g} or more; if all of it fails, "
            f"beta is {beta:.2f} or less. Truncate the variables with `lower` or `upper`, or mend "
            "the runs there"
        )
        return Doubt("", reason, blind.to_try)

    def _probes(self, lookout: Lookout) -> Array:
        """Places along each input first; then toward drops, and in mixed directions."""
        settings, size = self.settings, len(self.runs.costly.inputs)
        along = lookout.along_inputs(settings.together)
        if len(along):
            return along
        drops = lookout.toward_drops()[: max(settings.batch, size // 2)]
        count = min(max(size, 4), _MIXED_PROBES_PER_INPUT * size - self._mixed_probes)
        mixed = lookout.in_mixed_directions(
            self._directions, settings.worth, settings.stretch, count, self.rng
        )
        self._mixed_probes += len(mixed)
        return np.vstack([drops, mixed])

    def _glimpsed(self, lookout: Lookout) -> Doubt | None:
        """A branch with too few runs to set even a plane could come far nearer than it seems."""
        needed = len(self.runs.costly.inputs) + 2
        counts = np.bincount(lookout.surface.labels)
        # A branch that shows at almost no run beside its own is given up in the end.
        allowed = 2 * needed * (len(counts) - 1) - self._runs_on_glimpses
        if counts.min() >= needed or allowed < 1:
            return None
        count = min(needed - int(counts.min()), allowed)
        self._runs_on_glimpses += count
        to_try = on_branch(self.runs, lookout.surface, int(counts.argmin()), count, self.rng)
        reason = self._unconverged(lookout.found, "it has only glimpsed another way to fail")
        return Doubt("learning another way to fail", reason, to_try, needed)

    def _unexplored(self, lookout: Lookout) -> Doubt | None:
        places = self._probes(lookout)
        if not len(places):
            return None
        to_try = self.runs.costly.features_at(places)
        if lookout.found.width > self.settings.tolerance:
            # The batch is filled up with runs that would be needed later anyway.
            spare = None if lookout.found.width > _ROUGH else -len(to_try) % self.settings.batch
            to_try = np.vstack([to_try, self._narrowing(lookout.surface, lookout.found)[:spare]])
        reason = self._unconverged(lookout.found, "it has not looked for every other way to fail")
        if not lookout.found.points:
            reason = self._no_failure()
        return Doubt("looking for other ways to fail", reason, to_try, 2 * self.settings.batch)

    def _no_failure(self) -> str:
        return (
            f"the surrogate has seen no failure in {len(self.runs.samples)} runs, "
            "so it cannot say how rare failure is"
        )

    def _no_failure_seen(self, lookout: Lookout) -> Doubt | None:
        """The runs must lie on both sides of the response at the design point."""
        costly, found = self.runs.costly, lookout.found
        if found.points:
            critical = costly.response(lookout.surface, costly.vector.point(found.points[0].u))[0]
            if self.runs.responses.min() <= critical <= self.runs.responses.max():
                return None
        to_try = self._narrowing(lookout.surface, found)
        if found.points:
            beyond = found.points[0].u * self.rng.uniform(1.05, 1.2)
            to_try[-1] = costly.features(costly.vector.values(beyond))
        self._blind_rounds += 1
        if self._blind_rounds > _ROUNDS_WITHOUT_FAILURE:
            to_try = to_try[:0]
        return Doubt("looking for failure", self._no_failure(), to_try, self.settings.batch)

    def _wide_interval(self, lookout: Lookout) -> Doubt | None:
        if lookout.found.width <= self.settings.tolerance:
            return None
        to_try = self._narrowing(lookout.surface, lookout.found)
        reason = self._unconverged(lookout.found, "its interval is too wide")
        return Doubt("narrowing beta", reason, to_try, len(to_try) + 1)

    def _unchecked(self, lookout: Lookout) -> Doubt | None:
        if self._confirmed:
            return None
        points = worth_checking(lookout.found.points)
        u = np.array([point.u for point in points])
        if self.runs.failed:
            # The very same run would fail again.
            u += 0.1 * self.rng.standard_normal(u.shape)
        costly = self.runs.costly
        reason = self._unconverged(lookout.found, "no run at the design point has confirmed it")
        to_try = costly.features(costly.vector.values(u))
        return Doubt("checking the design point", reason, to_try, checks=points)

    def largest_doubt(self, surface: Surface, found: Assessment) -> Doubt | None:
        """None when the surface can be trusted."""
        lookout = Lookout(self.runs, surface, found)
        return (
            self._hidden_by_failed_runs(lookout)
            or self._unexplored(lookout)
            or self._glimpsed(lookout)
            or self._no_failure_seen(lookout)
            or self._wide_interval(lookout)
            or self._unchecked(lookout)
        )

    def settle(self, doubt: Doubt, surface: Surface) -> None:
        """Make the runs that a doubt asks for, as far as there is room."""
        responses = self.runs.solve(doubt.to_try[: self.room])
        solved = [response for response in responses if response is not None]
        self._confirmed = False
        if not doubt.checks or len(solved) < len(doubt.checks):
            return
        predicted = surface.predict(doubt.to_try).tolist()
        checks = [Check(*pair) for pair in zip(predicted, solved, strict=True)]
        self.check = checks[0]
        self._confirmed = all(
            agrees(self.runs.costly, surface, point, check, self.settings)
            for point, check in zip(doubt.checks, checks, strict=True)
        )
