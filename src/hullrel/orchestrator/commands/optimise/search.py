"""The lightest design that meets given betas.

SLSQP descends from several starts with every variable taken as continuous. Stock thicknesses and
numbers of frames are then fixed one at a time, by branch and bound.
"""

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from operator import attrgetter

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtr

from hullrel.arrays import Array
from hullrel.errors import InputError
from hullrel.orchestrator.commands.optimise.space import Choice, DesignSpace
from hullrel.reliability.methods.latin_hypercube import hypercube
from hullrel.study.study import Study

# The beta that steers the search away from a hull that cannot be built.
UNBUILDABLE = -10.0
# Room is in units of beta. A constraint is met down to -_SLACK, and binds below BINDING.
_SLACK = 1e-3
BINDING = 0.02
# So that 5 % of a limit of fabrication weighs as much as 1 in beta.
_LIMIT_WEIGHT = 20
# SLSQP's first steps are as long as the gradient, so the mass is scaled to about this.
_MASS_SCALE = 10
# The differences are long enough to step over the scatter of a beta.
_SLSQP = {"eps": 2e-3, "ftol": 2e-4, "maxiter": 30}
# While the betas are raised, the least room is sought between these.
_ROOM_BOUNDS = (-50, 1)
_merit = attrgetter("merit")


def room_name(name: str) -> str:
    """What the constraint on this limit state or system is called among a design's others."""
    return f"beta of {name}"


@dataclass(frozen=True)
class Candidate:
    """A design by path, its frames by segment, and its mass in tonnes."""

    design: dict[str, float]
    counts: dict[str, float]
    mass: float
    betas: dict[str, float]
    # Of each constraint: negative where it is broken.
    room: dict[str, float]

    @property
    def feasible(self) -> bool:
        return min(self.room.values()) > -_SLACK

    @property
    def buildable(self) -> bool:
        return max(self.betas.values()) > UNBUILDABLE

    @property
    def broken_limits(self) -> list[str]:
        """The limits of fabrication that it misses."""
        betas = set(map(room_name, self.betas))
        return [name for name, room in self.room.items() if room < -BINDING and name not in betas]

    @property
    def merit(self) -> tuple[float, float]:
        """Less is better: the lightest of the feasible, and else the nearest to being so."""
        return (0.0, self.mass) if self.feasible else (-min(self.room.values()), self.mass)


@dataclass
class _Descent:
    """One continuous search. A variable is a share of its range, kept from `low` to `high`."""

    evaluate: Callable[[Array], Candidate]
    low: Array
    high: Array
    _seen: dict[tuple[float, ...], Candidate] = field(default_factory=dict)

    def _at(self, shares: Array) -> Candidate:
        key = tuple(shares)
        if key not in self._seen:
            self._seen[key] = self.evaluate(np.clip(shares, self.low, self.high))
        return self._seen[key]

    def _room(self, shares: Array) -> Array:
        return np.array(list(self._at(shares).room.values()))

    def _lightest(self, start: Array, usual_mass: float) -> Candidate:
        found = minimize(
            lambda shares: _MASS_SCALE * self._at(shares).mass / usual_mass,
            start,
            method="SLSQP",
            bounds=list(zip(self.low, self.high, strict=True)),
            constraints={"type": "ineq", "fun": self._room},
            options=_SLSQP,
        )
        return self._at(found.x)

    def _safest(self, start: Array) -> Array:
        """Raise the least room of the betas, which is the last unknown, within the other limits."""
        is_beta = np.array([name.startswith("beta") for name in self._at(start).room])

        def room_left(unknowns: Array) -> Array:
            return self._room(unknowns[:-1]) - np.where(is_beta, unknowns[-1], 0.0)

        found = minimize(
            lambda unknowns: -unknowns[-1],
            np.append(start, self._room(start).min()),
            method="SLSQP",
            bounds=[*zip(self.low, self.high, strict=True), _ROOM_BOUNDS],
            constraints={"type": "ineq", "fun": room_left},
            options=_SLSQP,
        )
        return found.x[:-1]

    def best_from(self, start: Array) -> Candidate:
        """Toward least mass; and if that ends outside the constraints, toward the highest betas."""
        start = np.clip(start, self.low, self.high)
        if (self.low == self.high).all():
            return self._at(start)
        usual_mass = self._at(start).mass
        with warnings.catch_warnings(action="ignore"):
            lightest = self._lightest(start, usual_mass)
            if lightest.feasible:
                return lightest
            shares = self._safest(start)
            safest = self._at(shares)
            if not safest.feasible:
                return safest
            return min(safest, self._lightest(shares, usual_mass), key=_merit)


@dataclass(frozen=True)
class DesignSearch:
    """`betas` gives a design's beta for each name in `targets`."""

    space: DesignSpace
    betas: Callable[[Study], dict[str, float]]
    targets: Mapping[str, float]

    def candidate(self, shares: Array, fixed: Mapping[str, Choice]) -> Candidate:
        design = self.space.design(shares)
        counts = self.space.counts(design, fixed)
        try:
            study = self.space.study_at(design, counts)
            hull = study.builder.hull({})
            betas = self.betas(study)
        except InputError:
            hull = self.space.study.builder.hull(design)
            betas = dict.fromkeys(self.targets, UNBUILDABLE)
        room = {room_name(name): betas[name] - target for name, target in self.targets.items()}
        room |= {name: _LIMIT_WEIGHT * left for name, left in self.space.limits(hull).items()}
        return Candidate(design, counts, self.space.mass(hull, counts), betas, room)

    def _descend(self, start: Array, fixed: Mapping[str, Choice]) -> Candidate:
        ranges = {path: fixed.get(path, bounds) for path, bounds in self.space.bounds.items()}
        low = self.space.shares({path: each.lower for path, each in ranges.items()})
        high = self.space.shares({path: each.upper for path, each in ranges.items()})
        return _Descent(lambda shares: self.candidate(shares, fixed), low, high).best_from(start)

    def _choices_beside(self, path: str, design: Mapping[str, float]) -> list[Choice]:
        """The nearest on either side. A spacing may lie within a choice, so it gets two below."""
        choices = sorted(self.space.choices(path, design), key=attrgetter("lower"))
        below = [choice for choice in reversed(choices) if choice.lower <= design[path]]
        above = [choice for choice in choices if choice.lower > design[path]]
        return below[: 2 if path.endswith("spacing") else 1] + above[:1]

    def _branch(
        self, relaxed: Candidate, fixed: dict[str, Choice], best: Candidate | None
    ) -> Candidate | None:
        """The better of `best` and what comes of fixing the remaining variables of `relaxed`."""
        free = [path for path in self.space.discrete if path not in fixed]
        if not free:
            return relaxed if best is None or relaxed.merit < best.merit else best
        start = self.space.shares(relaxed.design)
        branches = []
        for choice in self._choices_beside(free[0], relaxed.design):
            chosen = fixed | {free[0]: choice}
            branches.append((self._descend(start, chosen), chosen))
        for branch, chosen in sorted(branches, key=lambda item: item[0].merit):
            # Fixing more can only make a branch heavier.
            if best is None or branch.merit < best.merit:
                best = self._branch(branch, chosen, best)
        return best

    def _starts(self, count: int, seed: int, near: Candidate | None) -> list[Array]:
        first = np.clip(self.space.shares(near.design if near else self.space.study.means), 0, 1)
        if count == 1:
            return [first]
        spread = ndtr(hypercube(np.random.default_rng(seed), count - 1, len(first)))
        return [first, *(0.1 + 0.8 * spread)]  # Clear of the bounds, where hulls are often absurd.

    def with_choices_of(self, other: Candidate) -> Candidate:
        """The best design with the other's plates and numbers of frames."""
        fixed = {
            path: self.space.choice_of(path, other.design, other.counts)
            for path in self.space.discrete
        }
        return self._descend(self.space.shares(other.design), fixed)

    def best(self, starts: int, seed: int, near: Candidate | None = None) -> Candidate:
        """The first start is `near`, or else the study's own design."""
        descents = (self._descend(start, {}) for start in self._starts(starts, seed, near))
        relaxed = min(descents, key=_merit)
        return self._branch(relaxed, {}, None) or relaxed


def active_constraints(space: DesignSpace, found: Candidate) -> list[str]:
    """The names of the constraints and bounds that hold the design where it is."""
    names = [name for name, room in found.room.items() if room < BINDING]
    for path, bounds in space.bounds.items():
        for side, bound in (("lower", bounds.lower), ("upper", bounds.upper)):
            if math.isclose(found.design[path], bound, rel_tol=1e-3):
                names.append(f"{path} at its {side} bound")
    return names
