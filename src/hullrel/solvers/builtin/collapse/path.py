"""Following the load path by arc length, to a peak, a bifurcation or a stated limit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hullrel.arrays import Array
from hullrel.errors import AnalysisError
from hullrel.meshing.offsets import Wave
from hullrel.solvers.builtin.collapse.descent import Snap
from hullrel.solvers.builtin.collapse.nonlinear import NonlinearHull
from hullrel.solvers.builtin.collapse.stability import unstable_mixture, unstable_wave
from hullrel.solvers.builtin.collapse.stepping import Mark, Point, Stepper

STRAIN_LIMIT = 0.15
_MOST_STEPS = 300
_MOST_REFINEMENTS = 8
# Relative to the pressure: how closely a peak, a bifurcation and a limit are located.
_PEAK = 2e-4
_BIFURCATION = 1e-3
_LIMIT = 0.01
# The path is followed to this multiple of a bifurcation's pressure, in search of its peak.
_PAST_BIFURCATION = 1.03
# The share of elastic buckling from which mixed modes are tested at every step.
_NEAR_BUCKLING = 0.6
# The fall that proves a peak.
_FALL = 1e-4
# So do this many converged steps that stay below it, where the top is very flat.
_STEPS_DOWN = 5

# From the axisymmetric displacement and the pressure: how much of its limit a flat plate has used.
Gauge = Callable[[Array, float], float]


@dataclass(frozen=True)
class End:
    pressure: float
    ended_by: str
    point: Point
    trail: tuple[Mark, ...]
    # How the hull gives way.
    mode: list[Wave]
    peak: float | None = None

    @property
    def deflection(self) -> float:
        _, pressure, deflection, _ = np.array(self.trail).T
        rising = slice(pressure.argmax() + 1)
        return float(np.interp(self.pressure, pressure[rising], deflection[rising]))


def _apex(marks: Sequence[Mark]) -> tuple[float, float]:
    """Arc length and pressure at the top of the parabola through three marks."""
    arc, pressure, *_ = np.array(marks).T
    steps = np.diff(arc)
    rising, falling = np.diff(pressure) / steps
    bend = (falling - rising) / steps.sum()
    slope = rising + bend * steps[0]
    return arc[1] - slope / (2 * bend), pressure[1] - slope**2 / (4 * bend)


class Path:
    """One walk along the path. The slow test for mixed modes starts late, unless `wary`."""

    def __init__(
        self,
        hull: NonlinearHull,
        highest_wave: int,
        deflection_limit: float,
        *,
        wary: bool = False,
        gauge: Gauge | None = None,
    ) -> None:
        self.hull, self.highest_wave, self.deflection_limit = hull, highest_wave, deflection_limit
        self.gauge = gauge
        self.stepper = Stepper(hull)
        self.wary_above = 0.0 if wary else _NEAR_BUCKLING * self.stepper.buckling_scale
        # The latest point, the highest, and the one before that.
        self.point = self.top = self.before = self.stepper.start(deflection_limit)
        self.size = 1.0
        self.peak = 0.0
        self.refinements = 0
        self.bifurcation: End | None = None
        # The lowest pressure at which a step has landed on an unstable state.
        self.suspect = np.inf

    def _instability(self, pressure: float) -> list[Wave] | None:
        if wave := unstable_wave(self.hull.operators, self.stepper.averaged, self.highest_wave):
            return [wave]
        return (
            unstable_mixture(self.hull, self.highest_wave) if pressure > self.wary_above else None
        )

    def _limit(self, new: Point) -> End | None:
        _, pressure, deflection, strain = np.array(new.trail[-2:]).T
        limits = [
            (deflection, self.deflection_limit, "deflection limit"),
            (strain, STRAIN_LIMIT, "strain limit"),
        ]
        if self.gauge:
            states = self.point.state, new.state
            shares = [self.gauge(state.displacement[:, 0], state.pressure) for state in states]
            limits.insert(0, (np.array(shares), 1.0, "plate limit"))
        for measure, limit, name in limits:
            if measure[1] >= limit:
                return End(
                    float(np.interp(limit, measure, pressure)),
                    name,
                    new,
                    new.trail,
                    self.hull.harmonics.waves(new.change),
                )
        return None

    def _shorten(self, new: Point, share: float) -> None:
        self.size = share * self.stepper.length(new.change) / self.stepper.length(self.point.change)

    def _rise(self, new: Point) -> End | None:
        short = new.rise < _BIFURCATION * new.pressure
        limit = self._limit(new)
        if limit and new.rise > _LIMIT * new.pressure:
            self._shorten(new, 0.5)
            return None
        if self.bifurcation is None and (mode := self._instability(new.pressure)):
            # The step has passed a bifurcation, or jumped a bend. Shorter steps tell which.
            if not short:
                self.suspect = new.pressure
                self._shorten(new, 0.5)
                return None
            self.bifurcation = End(
                new.pressure - new.rise / 2, "bifurcation", self.point, new.trail, mode
            )
        if limit or (
            self.bifurcation and new.pressure > _PAST_BIFURCATION * self.bifurcation.pressure
        ):
            return self.bifurcation or limit
        if new.pressure > self.suspect or self.bifurcation:
            self.suspect = np.inf
        self.before, self.point, self.top = self.point, new, new
        self.size = new.growth if np.isinf(self.suspect) or short else 0.5
        return None

    def _located(self, new: Point) -> bool:
        """Whether the first step down brackets the peak closely. If not, plan a shorter one."""
        if len(new.trail) < 3:
            self._shorten(new, 0.4)
            return False
        arc, peak = _apex(new.trail[-3:])
        blunt = peak - self.top.pressure < _PEAK * peak and -new.rise < 25 * _PEAK * peak
        if blunt or self.refinements == _MOST_REFINEMENTS:
            self.peak = float(peak) if blunt else self.top.pressure
            return True
        self.refinements += 1
        if arc < self.top.trail[-1].arc and self.before is not self.top:
            new, self.point, self.top = self.top, self.before, self.before
        self._shorten(new, 0.4)
        return False

    def _fall(self, new: Point) -> End | None:
        if self.point is self.top and not self._located(new):
            return None
        level = (
            new.pressure > (1 - _FALL) * self.top.pressure
            and len(new.trail) < len(self.top.trail) + _STEPS_DOWN
        )
        if level and not self._limit(new):
            self.point, self.size = new, new.growth
            return None
        return self._peaked(self.peak, new.trail, new.change)

    def _peaked(self, peak: float, trail: tuple[Mark, ...], change: Array) -> End:
        if self.bifurcation and self.bifurcation.pressure < (1 - 2 * _BIFURCATION) * peak:
            return replace(self.bifurcation, peak=peak, trail=trail)
        return End(peak, "peak", self.top, trail, self.hull.harmonics.waves(change), peak)

    def follow(self) -> End:
        for _ in range(_MOST_STEPS):
            if (new := self.stepper.advance(self.point, self.size)) is None:
                break
            if isinstance(new, Snap):
                return self._peaked(
                    self.top.pressure,
                    self.point.trail,
                    new.displacement - self.point.state.displacement,
                )
            if end := self._rise(new) if new.pressure > self.top.pressure else self._fall(new):
                return end
        if self.bifurcation:
            return self.bifurcation
        raise AnalysisError(
            f"the load path stalled at {self.point.pressure:.4g} MPa, before a peak was passed; "
            "that is no capacity"
        )
