"""The points of the failure surface that lie nearest the origin of standard normal space."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from hullrel.arrays import Array
from hullrel.reliability.problem import Margin, OutOfCallsError

# Points this much further out than the nearest add less than about 1 % to pf.
_REACH = 1.5
_FAR = 200.0


@dataclass(frozen=True)
class DesignPoint:
    u: Array
    # The unit normal, toward safety.
    normal: Array
    kinked: bool = False

    @property
    def beta(self) -> float:
        """Negative when the origin fails."""
        return -float(self.normal @ self.u)


def directions(rng: np.random.Generator, count: int, size: int) -> Array:
    draws = rng.standard_normal((count, size))
    return draws / np.linalg.norm(draws, axis=1, keepdims=True)


@dataclass(frozen=True)
class Search:
    """`step` is the finite difference in standard deviations; a noisy limit state needs a long one."""

    margin: Margin
    step: float = 1e-4

    def _slopes(self, u: Array, g: float) -> tuple[Array, Array]:
        """The central gradient, and the difference between the forward and backward ones."""
        offsets = self.step * np.eye(len(u))
        ahead, behind = np.split(self.margin(np.vstack([u + offsets, u - offsets])), 2)
        return (ahead - behind) / (2 * self.step), (ahead + behind - 2 * g) / self.step

    def _descend(self, u: Array) -> tuple[Array, bool]:
        """Hasofer-Lind-Rackwitz-Fiessler steps, with the line search of Zhang and Der Kiureghian."""
        g = self.margin.one(u)
        for _ in range(40):
            gradient, _ = self._slopes(u, g)
            slope = np.linalg.norm(gradient)
            if not 0 < slope < np.inf:
                break
            target = gradient * (gradient @ u - g) / slope**2
            if np.linalg.norm(target - u) < max(1e-3, self.step / 2):
                return target, True
            weight = 2 * max(np.linalg.norm(u), np.linalg.norm(target)) / slope
            merit, move = (
                u @ u / 2 + weight * abs(g),
                (target - u) * min(1, 6 / np.linalg.norm(target - u)),
            )
            for _ in range(10):
                trial = self.margin.one(u + move)
                if (u + move) @ (u + move) / 2 + weight * abs(trial) < merit:
                    break
                move = move / 2
            else:
                break
            u, g = u + move, trial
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
        u, settled = self._descend(start)
        if not settled:
            u, settled = self._polish(u)
        if not np.linalg.norm(u) < _FAR:
            return None
        g = self.margin.one(u)
        gradient, bend = self._slopes(u, g)
        slope, distance = np.linalg.norm(gradient), np.linalg.norm(u)
        kinked = bool(np.linalg.norm(bend) > max(0.1, 3 * self.step) * slope)
        if not (
            0 < slope < np.inf and abs(g) < max(1e-3, self.step / 4) * slope and (settled or kinked)
        ):
            return None
        normal = gradient / slope
        if distance > 0.1:
            kinked |= bool(abs(normal @ u) < 0.98 * distance)
            normal = u / distance * np.sign(normal @ u)
        return DesignPoint(u, normal, kinked)

    def _promising(
        self, rng: np.random.Generator, radius: float, side: float, found: list[DesignPoint]
    ) -> list[Array]:
        """Points on a sphere that are nearest to crossing the surface, away from the design points known so far."""
        size = self.margin.size
        probes = radius * np.vstack(
            [np.eye(size), -np.eye(size), directions(rng, min(40 * size, 400), size)]
        )
        depth, starts = np.nan_to_num(side * self.margin(probes), nan=np.inf), list[Array]()
        taken = [point.u / max(np.linalg.norm(point.u), 1e-9) for point in found]
        for probe in probes[np.argsort(depth)[: len(probes) // 2]]:
            if len(starts) < 6 and all(probe @ other < 0.75 * radius for other in taken):
                starts.append(probe)
                taken.append(probe / radius)
        return starts

    def everywhere(
        self, rng: np.random.Generator, hints: Sequence[Array] = ()
    ) -> list[DesignPoint]:
        """All the design points that matter and can be found, nearest first."""
        origin, found = np.zeros(self.margin.size), list[DesignPoint]()

        def add(starts: Sequence[Array]) -> None:
            for point in filter(None, map(self.from_start, starts)):
                # A point on the far side of a failure region faces the wrong way.
                if point.beta * side > -1e-3 and all(
                    np.linalg.norm(point.u - other.u) > 0.3 for other in found
                ):
                    found.append(point)
            found.sort(key=lambda point: abs(point.beta))

        try:
            side = -1.0 if self.margin.one(origin) < 0 else 1.0
            add([origin, *hints])
            for radius in (3.0, 6.0):
                if not found:
                    add(self._promising(rng, radius, side, found))
            for _ in range(3):
                if not (known := len(found)):
                    break
                add([-found[0].u, *self._promising(rng, abs(found[0].beta) + _REACH, side, found)])
                if len(found) == known:
                    break
        except OutOfCallsError:
            if not found:
                raise
        return [point for point in found if abs(point.beta) < abs(found[0].beta) + _REACH]
