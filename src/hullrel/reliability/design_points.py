"""The points of the failure surface that lie nearest the origin of standard normal space."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from hullrel.arrays import Array
from hullrel.reliability.problem import Margin, OutOfCallsError

# Distances are in standard deviations.
# Points this much further out than the nearest add less than about 1 % to pf.
_REACH = 1.5
# A search that strays this far has lost the surface.
_FAR = 200.0
# Two design points closer than this are one.
_SAME_POINT = 0.3
# How closely a design point is located, and the longest move toward it.
_PRECISION, _LONGEST_MOVE = 1e-3, 6.0
_MOST_MOVES, _MOST_HALVINGS = 40, 10
# A kink turns the gradient by this share of itself, or leaves it off the point's own direction.
_KINK_BEND, _KINK_COSINE = 0.1, 0.98
# Nearer to the origin than this, a point has no direction of its own.
_AT_ORIGIN = 0.1
# Further starts come from spheres of probes, and lie at least 41 degrees from each other.
_FIRST_RADII, _MOST_SPHERES = (3.0, 6.0), 3
_PROBES_PER_VARIABLE, _MOST_PROBES = 40, 400
_STARTS_PER_SPHERE, _APART_COSINE = 6, 0.75


@dataclass(frozen=True)
class DesignPoint:
    """A locally likeliest failure, at `u` in standard normal space."""

    u: Array
    # The unit normal, toward safety.
    normal: Array
    kinked: bool = False

    @property
    def beta(self) -> float:
        """Negative when the origin fails."""
        return -float(self.normal @ self.u)


def directions(rng: np.random.Generator, count: int, size: int) -> Array:
    """Random unit vectors, as rows."""
    draws = rng.standard_normal((count, size))
    return draws / np.linalg.norm(draws, axis=1, keepdims=True)


@dataclass(frozen=True)
class Search:
    """`step` is the finite difference, in deviations; a noisy limit state needs a long one."""

    margin: Margin
    step: float = 1e-4

    def _slopes(self, u: Array, g: float) -> tuple[Array, Array]:
        """The central gradient, and the difference between the forward and backward ones."""
        offsets = self.step * np.eye(len(u))
        ahead, behind = np.split(self.margin(np.vstack([u + offsets, u - offsets])), 2)
        return (ahead - behind) / (2 * self.step), (ahead + behind - 2 * g) / self.step

    def _advance(
        self, u: Array, g: float, target: Array, slope: np.floating
    ) -> tuple[Array, float] | None:
        """A better point toward the target, and its margin: Zhang and Der Kiureghian's search."""
        weight = 2 * max(np.linalg.norm(u), np.linalg.norm(target)) / slope
        merit = u @ u / 2 + weight * abs(g)
        move = (target - u) * min(1, _LONGEST_MOVE / np.linalg.norm(target - u))
        for _ in range(_MOST_HALVINGS):
            trial = u + move
            value = self.margin.one(trial)
            if trial @ trial / 2 + weight * abs(value) < merit:
                return trial, value
            move = move / 2
        return None

    def _descend(self, u: Array) -> tuple[Array, bool]:
        """Hasofer-Lind-Rackwitz-Fiessler steps. Gives the last point, and whether they settled."""
        g = self.margin.one(u)
        for _ in range(_MOST_MOVES):
            gradient, _ = self._slopes(u, g)
            slope = np.linalg.norm(gradient)
            if not 0 < slope < np.inf:
                break
            target = gradient * (gradient @ u - g) / slope**2
            if np.linalg.norm(target - u) < max(_PRECISION, self.step / 2):
                return target, True
            better = self._advance(u, g, target, slope)
            if better is None:
                break
            u, g = better
            if np.linalg.norm(u) > _FAR:
                break
        return u, False

    def _polish(self, u: Array) -> tuple[Array, bool]:
        """Sequential quadratic programming, for surfaces so curved that the plain steps zigzag."""
        scale = np.linalg.norm(self._slopes(u, 0.0)[0])
        if not 0 < scale < np.inf or np.linalg.norm(u) > _FAR:
            return u, False
        surface = {
            "type": "eq",
            "fun": lambda x: self.margin.one(x) / scale,
            "jac": lambda x: self._slopes(x, 0.0)[0] / scale,
        }
        options = {"maxiter": 60, "ftol": max(1e-9, self.step**2 / 100)}
        found = minimize(
            lambda x: (x @ x / 2, x),
            u,
            jac=True,
            method="SLSQP",
            constraints=surface,
            options=options,
        )
        return found.x, bool(found.success)

    def from_start(self, start: Array) -> DesignPoint | None:
        """The design point that one search reaches, if it reaches the surface at all."""
        u, settled = self._descend(start)
        if not settled:
            u, settled = self._polish(u)
        distance = np.linalg.norm(u)
        if not distance < _FAR:
            return None
        g = self.margin.one(u)
        gradient, bend = self._slopes(u, g)
        slope = np.linalg.norm(gradient)
        kinked = bool(np.linalg.norm(bend) > max(_KINK_BEND, 3 * self.step) * slope)
        on_surface = 0 < slope < np.inf and abs(g) < max(_PRECISION, self.step / 4) * slope
        if not (on_surface and (settled or kinked)):
            return None
        normal = gradient / slope
        if distance > _AT_ORIGIN:
            kinked |= bool(abs(normal @ u) < _KINK_COSINE * distance)
            normal = u / distance * np.sign(normal @ u)
        return DesignPoint(u, normal, kinked)

    def _promising(
        self, rng: np.random.Generator, radius: float, side: float, found: list[DesignPoint]
    ) -> list[Array]:
        """Points on a sphere that come nearest to the surface, away from known design points."""
        size = self.margin.size
        scattered = directions(rng, min(_PROBES_PER_VARIABLE * size, _MOST_PROBES), size)
        probes = radius * np.vstack([np.eye(size), -np.eye(size), scattered])
        clearance = np.nan_to_num(side * self.margin(probes), nan=np.inf)
        taken = [point.u / max(np.linalg.norm(point.u), 1e-9) for point in found]
        starts: list[Array] = []
        for probe in probes[np.argsort(clearance)[: len(probes) // 2]]:
            if len(starts) == _STARTS_PER_SPHERE:
                break
            if all(probe @ other < _APART_COSINE * radius for other in taken):
                starts.append(probe)
                taken.append(probe / radius)
        return starts

    def _extend(self, found: list[DesignPoint], starts: Sequence[Array], side: float) -> None:
        """Add the new design points that the starts lead to, and keep the nearest first."""
        for point in filter(None, map(self.from_start, starts)):
            # A point on the far side of a failure region faces the wrong way.
            faces_origin = point.beta * side > -_PRECISION
            is_new = all(np.linalg.norm(point.u - other.u) > _SAME_POINT for other in found)
            if faces_origin and is_new:
                found.append(point)
        found.sort(key=lambda point: abs(point.beta))

    def everywhere(
        self, rng: np.random.Generator, hints: Sequence[Array] = ()
    ) -> list[DesignPoint]:
        """All the design points that matter and can be found, nearest first."""
        origin = np.zeros(self.margin.size)
        found: list[DesignPoint] = []
        try:
            side = -1.0 if self.margin.one(origin) < 0 else 1.0
            self._extend(found, [origin, *hints], side)
            for radius in _FIRST_RADII:
                if not found:
                    self._extend(found, self._promising(rng, radius, side, found), side)
            known = 0
            for _ in range(_MOST_SPHERES):
                if len(found) == known:
                    break
                known = len(found)
                starts = self._promising(rng, abs(found[0].beta) + _REACH, side, found)
                self._extend(found, [-found[0].u, *starts], side)
        except OutOfCallsError:
            if not found:
                raise
        return [point for point in found if abs(point.beta) < abs(found[0].beta) + _REACH]
