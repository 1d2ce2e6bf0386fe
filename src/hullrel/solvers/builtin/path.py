"""Following the load path by arc length, to a peak, a bifurcation or a stated limit."""

from dataclasses import dataclass, replace

import numpy as np

from hullrel.arrays import Array
from hullrel.errors import AnalysisError
from hullrel.meshing.offsets import Wave
from hullrel.solvers.builtin.factor import Factor
from hullrel.solvers.builtin.newton import State, correction, equilibrate
from hullrel.solvers.builtin.nonlinear import NonlinearHull
from hullrel.solvers.builtin.stability import unstable_mixture, unstable_wave

STRAIN_LIMIT = 0.15
_MOST_TRIES = 400
# Relative to the pressure: how closely a peak and a bifurcation are located, and the fall that proves a peak.
_PEAK, _BIFURCATION, _FALL = 2e-4, 1e-3, 3e-4


@dataclass(frozen=True)
class Point:
    """A state on the path, with the step that led to it and the preconditioner made there."""

    state: State
    change: Array
    rise: float
    factor: Factor
    # Rows of arc length, pressure, deflection and plastic strain, up to and including this point.
    trail: tuple[tuple[float, float, float, float], ...]

    @property
    def pressure(self) -> float:
        return self.state.pressure


@dataclass(frozen=True)
class End:
    pressure: float
    ended_by: str
    point: Point
    trail: Array
    # How the hull gives way, if not by the motion along the path.
    mode: list[Wave] | None = None
    peak: float | None = None

    @property
    def deflection(self) -> float:
        rising = self.trail[: self.trail[:, 1].argmax() + 1]
        return float(np.interp(self.pressure, rising[:, 1], rising[:, 2]))


def _apex(rows: Array) -> tuple[float, float]:
    """Arc length and pressure at the top of the parabola through three points."""
    steps = np.diff(rows[:, 0])
    rising, falling = np.diff(rows[:, 1]) / steps
    bend = (falling - rising) / steps.sum()
    slope = rising + bend * steps[0]
    return rows[1, 0] - slope / (2 * bend), rows[1, 1] - slope**2 / (4 * bend)


class Path:
    def __init__(self, hull: NonlinearHull, highest_wave: int, deflection_limit: float, *, wary: bool = False) -> None:
        """A wary path tests every step for mixed modes too, which is slow."""
        self.hull, self.highest_wave, self.deflection_limit, self.wary = hull, highest_wave, deflection_limit, wary
        material = hull.section.hull.material
        self.yield_strain = min(material.yield_stress, material.frame_yield_stress) / material.youngs_modulus
        self.averaged = np.empty(0)
        self.datum = hull.at_rest()

    def _factor(self) -> Factor:
        self.averaged = self.hull.averaged_stiffness()
        return self.hull.operators.factor(self.hull.harmonics.family, self.averaged).single()

    def start(self) -> Point:
        """The unloaded hull in equilibrium, with a linear step toward first yield."""
        hull = self.hull
        state = State(hull.at_rest(), 0.0, hull.initial_history())
        scratch = np.empty_like(state.history)
        _, load = hull.balance(state.displacement, 0.0, 0 * state.history, scratch)
        factor = self._factor()
        load = factor.forward(load)
        unit, _ = correction(hull, factor, load, load, None)
        wall = min(segment.thickness for segment in hull.section.hull.segments)
        reach = min(0.3 * self.yield_strain * hull.section.hull.radius, 0.3 * wall, 0.4 * self.deflection_limit)
        rise = reach / hull.largest_deflection(unit)
        if hull.section.hull.residual:
            relaxed = equilibrate(hull, factor, state, None, rise)
            if relaxed is None:
                raise AnalysisError("the residual stresses found no equilibrium")
            state, self.datum = relaxed, relaxed.displacement
        return Point(state, rise * unit, rise, factor, ((0.0, 0.0, 0.0, 0.0),))

    def _step(self, point: Point, size: float, steer: Array) -> tuple[Point | None, float]:
        """Go `size` times the last step further. Also returns by how much the next try may be longer."""
        hull, state, planned = self.hull, point.state, size * self.hull.gauges(point.change)
        guess = replace(state, displacement=state.displacement + size * point.change, pressure=state.pressure + size * point.rise)
        new = equilibrate(hull, point.factor, guess, hull.gauge_forces(steer), max(state.pressure, guess.pressure), float(np.linalg.norm(planned)))
        if new is None:
            return None, 0.4
        change, rise = new.displacement - state.displacement, new.pressure - state.pressure
        moved = hull.gauges(change)
        flow, strain = float((new.plastic_strain - state.plastic_strain).max()), float(new.plastic_strain.max())
        if rise < 0 and strain > 0 and flow == 0 and point.trail[-1][3] > point.trail[-2][3]:
            return None, 0.4  # The hull has merely unloaded.
        # Each is 1 for a step of the right length.
        excess = max(
            flow / max(0.6 * self.yield_strain, 0.35 * point.trail[-1][3]),
            float(np.linalg.norm(moved - planned) / np.linalg.norm(planned)) / 0.45,
            (abs(new.pressure - guess.pressure) / max(new.pressure, 1e-30) / 0.025) ** 0.5,
        )
        if excess > 2 and (abs(rise) > _PEAK * new.pressure or flow > self.yield_strain):
            return None, max(0.25, 1 / excess)
        row = (point.trail[-1][0] + float(np.linalg.norm(moved)), new.pressure, hull.largest_deflection(new.displacement - self.datum), strain)
        growth = np.clip(1 / max(excess, 1e-3), 0.5, 2.0 if new.iterations <= 5 else 1.0)
        return Point(new, change, rise, self._factor(), (*point.trail, row)), float(growth)

    def _instability(self) -> list[Wave] | None:
        if wave := unstable_wave(self.hull.operators, self.averaged, self.highest_wave):
            return [wave]
        return unstable_mixture(self.hull, self.highest_wave) if self.wary else None

    def _limit(self, before: Point, point: Point) -> End | None:
        for column, limit, name in ((2, self.deflection_limit, "deflection limit"), (3, STRAIN_LIMIT, "strain limit")):
            rows = np.array(point.trail)
            if rows[-1, column] >= limit:
                return End(float(np.interp(limit, rows[-2:, column], [before.pressure, point.pressure])), name, point, rows)
        return None

    def follow(self) -> End:
        """Raises AnalysisError if the path stalls: a step that does not converge is not collapse."""
        point = before = top = self.start()
        size, failures, refinements = 1.0, 0, 0
        bifurcation: End | None = None
        suspect = np.inf
        for _ in range(_MOST_TRIES):
            steer = self.hull.gauges(point.change)
            if failures in (3, 4, 7, 8) and before is not point:
                # Where the path snaps back, steer by what has begun to grow rather than by the whole motion.
                earlier = self.hull.gauges(before.change)
                steer = steer - 0.9 * earlier * np.vdot(steer, earlier) / np.vdot(earlier, earlier)
            new, growth = self._step(point, size, steer)
            if new is None:
                size, failures = size * growth, failures + 1
                if failures > 12:
                    break
                continue
            failures = 0
            if new.rise > 0 and point is top:
                if new.trail[-1][2] >= self.deflection_limit and new.rise > 0.01 * new.pressure:
                    size *= 0.5
                    continue
                if bifurcation is None and (mode := self._instability()):
                    if new.rise > _BIFURCATION * new.pressure:
                        size, suspect = size / 2, new.pressure
                        continue
                    bifurcation = End(new.pressure - new.rise / 2, "bifurcation", point, np.array(new.trail), mode)
                    suspect = np.inf
                if end := self._limit(point, new):
                    return bifurcation or end
                if bifurcation and new.pressure > 1.03 * bifurcation.pressure:
                    return bifurcation
                suspect = suspect if new.pressure < suspect else np.inf
                before, point, top = point, new, new
                size = min(growth, 0.5) if np.isfinite(suspect) else growth
                continue
            if point is top:
                if len(new.trail) < 3:
                    size *= 0.4
                    continue
                arc, peak = _apex(np.array(new.trail[-3:]))
                sharp = peak - top.pressure > _PEAK * peak or -new.rise > 25 * _PEAK * peak
                if sharp and refinements < 8:
                    refinements += 1
                    if arc > top.trail[-1][0] or before is top:
                        size *= 0.4
                    else:
                        size = 0.4 * (top.trail[-1][0] - before.trail[-1][0]) / np.linalg.norm(self.hull.gauges(before.change))
                        point = top = before
                    continue
                peak = top.pressure if sharp else peak
            if new.pressure > top.pressure:
                before, point, top = point, new, new
            elif new.pressure < (1 - _FALL) * top.pressure or self._limit(point, new):
                if bifurcation and bifurcation.pressure < (1 - 2 * _BIFURCATION) * peak:
                    return replace(bifurcation, peak=float(peak), trail=np.array(new.trail))
                return End(float(peak), "peak", top, np.array(new.trail), self.hull.harmonics.waves(new.change), float(peak))
            else:
                before, point = point, new
            size = growth
        if bifurcation:
            return bifurcation
        raise AnalysisError(f"the load path stalled at {point.pressure:.4g} MPa before a peak was passed; this is not a capacity")
