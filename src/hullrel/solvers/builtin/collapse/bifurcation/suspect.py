"""Closing in on the place where a path loses its stability.

A step that lands on an unstable state has passed a bifurcation, or has jumped a bend in the path.
Shorter steps tell which: only a bifurcation is still there when the step is short.
"""

from dataclasses import dataclass

import numpy as np

from hullrel.solvers.builtin.collapse.bifurcation.stability import Instability
from hullrel.solvers.builtin.collapse.newton import revisit
from hullrel.solvers.builtin.collapse.nonlinear import NonlinearHull
from hullrel.solvers.builtin.collapse.stepping import Point

# The rise of a short step, over the pressure. An elastic hull loses stiffness smoothly, so its
# bifurcation is found within the step. With yielding it comes in jumps, and the step is halved.
_ELASTIC_BRACKET = 4e-3
_YIELDED_BRACKET = 5e-4
# A step aims this share short of where an elastic crossing is expected, to land on a stable state.
_SHORT_OF = 0.05
# If that fails more often than this, the loss is far from linear, and the step is halved.
_AIMED_TRIES = 2
# Once the bracket is closed, a step goes this far beyond the suspect, to be rid of it if it can.
_BEYOND = 1.5


@dataclass(frozen=True)
class Suspect:
    """An unstable state ahead, at some arc length and pressure."""

    instability: Instability
    arc: float
    pressure: float

    @classmethod
    def at(cls, point: Point, instability: Instability) -> "Suspect":
        return cls(instability, point.trail[-1].arc, point.pressure)

    def is_ahead_of(self, point: Point) -> bool:
        return self.arc > point.trail[-1].arc and self.pressure > point.pressure

    def is_close_to(self, point: Point) -> bool:
        bracket = _YIELDED_BRACKET if self.instability.yields else _ELASTIC_BRACKET
        return self.pressure - point.pressure < bracket * self.pressure

    def _share(self, hull: NonlinearHull, stable: Point) -> float:
        if self.instability.yields:
            return 0.5
        revisit(hull, stable.state)
        return self.instability.crossing()

    def onset(self, hull: NonlinearHull, stable: Point) -> float:
        """The pressure at which stability is lost, on the way here from a `stable` point."""
        return stable.pressure + self._share(hull, stable) * (self.pressure - stable.pressure)

    def next_size(self, hull: NonlinearHull, stable: Point, failures: int) -> float:
        """The step, over the last, that ends just short of the onset, or from there just past it.

        `failures` counts the steps from this point that have ended unstable.
        """
        span = self.pressure - stable.pressure
        if self.instability.yields and _BEYOND * span < _YIELDED_BRACKET * stable.pressure:
            share = _BEYOND
        elif self.instability.yields or failures > _AIMED_TRIES:
            share = 0.5
        else:
            share = self._share(hull, stable)
            margin = _ELASTIC_BRACKET / 4 * stable.pressure / span
            share += margin if share < 2 * margin else -max(margin, _SHORT_OF * share)
        by_arc = (self.arc - stable.trail[-1].arc) / np.linalg.norm(hull.gauges(stable.change))
        return share * float(min(by_arc, span / stable.rise) if stable.rise > 0 else by_arc)
