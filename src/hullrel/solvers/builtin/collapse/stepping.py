"""Choosing steps along the load path: their length, and a way round corners."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hullrel.arrays import Array
from hullrel.errors import AnalysisError
from hullrel.formulas.rough import rough_capacity
from hullrel.solvers.builtin.collapse.descent import Snap, descend
from hullrel.solvers.builtin.collapse.newton import State, correction, equilibrate
from hullrel.solvers.builtin.collapse.nonlinear import NonlinearHull
from hullrel.solvers.builtin.compiled.factor import Factor

# Relative to the pressure: the fall that shows a snap, and how short a step must be to locate one.
_SNAP, _CLOSE = 0.004, 5e-4


class Mark(NamedTuple):
    arc: float
    pressure: float
    deflection: float
    plastic_strain: float


@dataclass(frozen=True)
class Point:
    """A state on the path, with the step that led to it and the preconditioner made there."""

    state: State
    change: Array
    rise: float
    factor: Factor
    # Up to and including this point.
    trail: tuple[Mark, ...]
    # By how much the next step may be longer than the last.
    growth: float = 1.0
    # The greatest von Mises stress, over the yield stress.
    stressed: float = 0.0

    @property
    def pressure(self) -> float:
        return self.state.pressure


class Stepper:
    """After a step, the hull is in the new state and `averaged` is its tangent."""

    def __init__(self, hull: NonlinearHull) -> None:
        self.hull = hull
        self.yield_strain = hull.materials.yield_strain
        self.buckling_scale = rough_capacity(hull.section.hull, yielding=False)
        self._datum = hull.at_rest()

    def length(self, change: Array) -> float:
        return float(np.linalg.norm(self.hull.gauges(change)))

    def _factor(self) -> Factor:
        self.averaged = self.hull.averaged_stiffness()
        return self.averaged.factor(self.hull.harmonics.family, self.hull.precision)

    def start(self, deflection_limit: float) -> Point:
        """The unloaded hull in equilibrium, with a small linear step to begin on."""
        hull = self.hull
        state = State(hull.at_rest(), 0.0, hull.initial_history())
        _, load = hull.balance(
            state.displacement, 0.0, 0 * state.history, np.empty_like(state.history)
        )
        factor = self._factor()
        load = factor.forward(load)
        unit, _ = correction(hull, factor, load, load, None, tolerance=2e-3)
        wall = min(segment.thickness for segment in hull.section.hull.segments)
        reach = min(
            0.4 * self.yield_strain * hull.section.hull.radius, 0.3 * wall, 0.4 * deflection_limit
        )
        rise = min(reach / hull.largest_deflection(unit), 0.2 * self.buckling_scale)
        if hull.section.hull.residual:
            relaxed = equilibrate(hull, factor, state, None, rise)
            if relaxed is None:
                raise AnalysisError("the residual stresses found no equilibrium")
            state, self._datum = relaxed, relaxed.displacement
        return Point(state, rise * unit, rise, factor, (Mark(0.0, 0.0, 0.0, 0.0),))

    def _turns_back(self, displacement: Array, change: Array) -> bool:
        total = displacement - self._datum
        return bool(
            np.vdot(self.hull.gauges(total), self.hull.gauges(change))
            < -0.9 * self.length(total) * self.length(change)
        )

    def _flow_per_step(self, strain: float) -> float:
        return max(0.8 * self.yield_strain, 0.35 * strain)

    def _correct(
        self, point: Point, change: Array, rise: float
    ) -> tuple[State | Snap | None, bool]:
        """The state after a step, and whether it is known to be stable.

        On the way up it is found by descent. Over the top and down, it lies in the plane normal to
        the change's gauges.
        """
        hull, state = self.hull, point.state
        guess = replace(
            state, displacement=state.displacement + change, pressure=state.pressure + rise
        )
        scale, found = max(state.pressure, guess.pressure), None
        if rise > 0 and state.pressure > 0:
            long, strain = rise > _CLOSE * scale, point.trail[-1].plastic_strain
            most = strain + 2 * self._flow_per_step(strain) if long else np.inf
            found = descend(hull, point.factor, guess, scale, (1 - _SNAP) * state.pressure, most)
            if isinstance(found, State):
                return found, True
            if long:
                return None, False
        new = equilibrate(
            hull,
            point.factor,
            guess,
            hull.gauge_forces(hull.gauges(change)),
            scale,
            self.length(change),
        )
        # Beyond a snap, a higher pressure can only be on an unstable branch.
        return found if found and not (new and new.pressure < state.pressure) else new, False

    def _attempt(
        self, point: Point, planned: Array, expected: float, lenient: bool
    ) -> Point | Snap | float:
        """The next point; or else a factor by which to shorten the step."""
        hull, state, last = self.hull, point.state, point.trail[-1]
        new, stable = self._correct(point, planned, expected)
        if isinstance(new, Snap):
            return new
        if new is None or new.pressure <= 0:
            return 0.4
        change, rise = new.displacement - state.displacement, new.pressure - state.pressure
        flow = float((new.plastic_strain - state.plastic_strain).max())
        if rise < 0 and flow == 0 and self._turns_back(state.displacement, change):
            return 0.4  # The hull has merely unloaded.
        # Each is 1 for a step of the right length.
        excess = max(
            flow / self._flow_per_step(last.plastic_strain),
            self.length(change - planned) / self.length(planned) / (0.9 if stable else 0.45),
            (abs(rise - expected) / new.pressure / 0.025) ** 0.5,
            1e-3,
        )
        # However short the step, the path may turn sharply in it.
        if excess > 2 and not (
            abs(rise) < (0.01 if lenient else 2e-4) * new.pressure and flow < 2 * self.yield_strain
        ):
            return max(0.25, 1 / excess)
        deflection = hull.largest_deflection(new.displacement - self._datum)
        mark = Mark(
            last.arc + self.length(change),
            new.pressure,
            deflection,
            float(new.plastic_strain.max()),
        )
        growth = float(np.clip(1 / excess, 0.5, 2.0 if stable or new.iterations <= 6 else 1.0))
        return Point(
            new,
            change,
            rise,
            self._factor(),
            (*point.trail, mark),
            growth,
            1.0 if flow else hull.stressed(),
        )

    def _softest(self, point: Point) -> Array:
        """The motion that the hull resists least, of unit length, and onward."""
        motion = point.change
        for _ in range(4):
            motion = point.factor.solve(self.hull.gauge_forces(self.hull.gauges(motion)))
            motion /= self.length(motion)
        return motion

    def advance(self, point: Point, size: float) -> Point | Snap | None:
        """A step of `size` times the last, shortened as needed. None if the path has stalled."""
        # A long step near elastic buckling may leap a snap, and land on a stable branch beyond it.
        longest = max(
            0.1 * self.buckling_scale,
            0.45 * self.buckling_scale - point.pressure,
            0.1 * point.pressure,
        )
        # And one that goes far past first yield would only be cut back.
        if point.pressure and not point.trail[-1].plastic_strain:
            longest = min(
                longest, point.pressure * max(1.1 / max(point.stressed, 1e-9) ** 0.8 - 1, 0.1)
            )
        size = min(size, longest / max(abs(point.rise), 1e-30))
        for failures in range(12):
            if failures in (4, 8) and len(point.trail) > 1:
                # At a corner, most of the hull unloads as one part gives way: no step leads ahead.
                softest = self._softest(point)
                for share in (0.01, 0.002) if failures == 4 else (0.04, 0.0004):
                    new = self._attempt(
                        point, share * point.trail[-1].arc * softest, 0.0, lenient=True
                    )
                    if not isinstance(new, float):
                        return new
            new = self._attempt(point, size * point.change, size * point.rise, lenient=failures > 2)
            if not isinstance(new, float):
                return new
            size *= new
        return None
