"""The lightest design that meets given betas: SLSQP from several starts, then branching on what is discrete."""

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtr

from hullrel.arrays import Array
from hullrel.errors import InputError
from hullrel.orchestrator.commands.optimise.space import Choice, DesignSpace
from hullrel.reliability.methods.latin_hypercube import hypercube
from hullrel.study.study import Study

_SLACK = 1e-3


@dataclass(frozen=True)
class Candidate:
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
    def merit(self) -> tuple[float, float]:
        """Less is better: the lightest of the feasible, and else the nearest to being so."""
        return (0.0, self.mass) if self.feasible else (-min(self.room.values()), self.mass)


@dataclass(frozen=True)
class DesignSearch:
    space: DesignSpace
    betas: Callable[[Study], dict[str, float]]
    targets: Mapping[str, float]

    def candidate(self, shares: Array, fixed: Mapping[str, Choice]) -> Candidate:
        design = self.space.design(shares)
        counts = self.space.counts(design, fixed)
        try:
            betas = self.betas(self.space.study_at(design, counts))
        except InputError:
            betas = dict.fromkeys(self.targets, -10.0)  # No such hull can be built.
        room = {f"beta of {name}": betas[name] - target for name, target in self.targets.items()}
        limits = {name: 20 * left for name, left in self.space.limits(design).items()}
        return Candidate(design, counts, self.space.mass(design, counts), betas, room | limits)

    def _descend(self, start: Array, fixed: Mapping[str, Choice]) -> Candidate:
        """Toward least mass; and if that ends outside the constraints, toward the highest betas."""
        low, high = (
            self.space.shares(
                {
                    path: getattr(fixed.get(path, bounds), side)
                    for path, bounds in self.space.bounds.items()
                }
            )
            for side in ("lower", "upper")
        )
        at = cache(lambda shares: self.candidate(np.clip(shares, low, high), fixed))
        start, bounds, options = (
            np.clip(start, low, high),
            list(zip(low, high, strict=True)),
            {"eps": 2e-3, "ftol": 2e-4, "maxiter": 30},
        )
        if (low == high).all():
            return at(tuple(start))
        scale, lifted = (
            at(tuple(start)).mass,
            np.array([name.startswith("beta") for name in at(tuple(start)).room]),
        )

        def room(shares: Array) -> Array:
            return np.array(list(at(tuple(shares)).room.values()))

        def lightest(begin: Array) -> Candidate:
            found = minimize(
                lambda x: 10 * at(tuple(x)).mass / scale,
                begin,
                method="SLSQP",
                bounds=bounds,
                constraints={"type": "ineq", "fun": room},
                options=options,
            )
            return at(tuple(found.x))

        with warnings.catch_warnings(action="ignore"):
            if (light := lightest(start)).feasible:
                return light
            raised = {"type": "ineq", "fun": lambda x: room(x[:-1]) - x[-1] * lifted}
            best = minimize(
                lambda x: -x[-1],
                np.append(start, room(start).min()),
                method="SLSQP",
                bounds=[*bounds, (-50, 1)],
                constraints=raised,
                options=options,
            )
            safest = at(tuple(best.x[:-1]))
            return min(
                [safest, *([lightest(best.x[:-1])] if safest.feasible else [])],
                key=lambda found: found.merit,
            )

    def _branch(
        self, relaxed: Candidate, fixed: dict[str, Choice], best: Candidate | None
    ) -> Candidate | None:
        path = next(
            (
                path
                for path in self.space.bounds
                if self.space.is_discrete(path) and path not in fixed
            ),
            None,
        )
        if path is None:
            return relaxed if best is None or relaxed.merit < best.merit else best
        value, choices = relaxed.design[path], self.space.choices(path, relaxed.design)
        below = sorted(
            (choice for choice in choices if choice.lower <= value),
            key=lambda choice: -choice.lower,
        )[: 1 + path.endswith("spacing")]
        above = sorted(
            (choice for choice in choices if choice.lower > value), key=lambda choice: choice.lower
        )[:1]
        branches = [
            (self._descend(self.space.shares(relaxed.design), chosen), chosen)
            for choice in below + above
            for chosen in [fixed | {path: choice}]
        ]
        for branch, chosen in sorted(branches, key=lambda item: item[0].merit):
            # Fixing more can only make a branch heavier.
            if best is None or branch.merit < best.merit:
                best = self._branch(branch, chosen, best)
        return best

    def best(self, starts: int, seed: int, near: Candidate | None = None) -> Candidate:
        size = len(self.space.bounds)
        first = np.clip(self.space.shares(near.design if near else self.space.study.means), 0, 1)
        others = (
            0.1 + 0.8 * ndtr(hypercube(np.random.default_rng(seed), starts - 1, size))
            if starts > 1
            else []
        )
        relaxed = min(
            (self._descend(start, {}) for start in [first, *others]), key=lambda found: found.merit
        )
        return self._branch(relaxed, {}, None) or relaxed


def active_constraints(space: DesignSpace, found: Candidate) -> list[str]:
    names = [name for name, room in found.room.items() if room < 0.02]
    for path, bounds in space.bounds.items():
        names += [
            f"{path} at its {side} bound"
            for side in ("lower", "upper")
            if math.isclose(found.design[path], getattr(bounds, side), rel_tol=1e-3)
        ]
    return names
