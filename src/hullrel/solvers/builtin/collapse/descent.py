"""One step along the path by going downhill in energy, with the enclosed volume held.

Once flanges yield, many frames may start to trip at nearly the same load. Newton's method then
heads for unstable states and goes round in circles as points yield and unload. A descent can only
end in a stable state.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hullrel.arrays import Array
from hullrel.solvers.builtin.collapse.newton import DIVERGED, State
from hullrel.solvers.builtin.collapse.nonlinear import NonlinearHull
from hullrel.solvers.builtin.compiled.factor import Factor
from hullrel.solvers.builtin.compiled.kernel import EQUIVALENT

_MOST_ITERATIONS = 60
_MOST_PRODUCTS = 60
_MOST_TRIALS = 7
# Where the path is steep, no peak is near, and the imbalance may be this share of the rise.
_OF_RISE = 0.005
_LOOSEST = 5e-4
# Where it is level, what is left must be far smaller than a step. At a dent in a dome, more than
# this sends the next short step astray, which then passes for a peak.
_TIGHTEST = 2e-5
# The range of the linear solves' tolerance. Points that start to yield spoil a closer solve.
_LINEAR_TOLERANCES = (0.05, 0.3)
# A line search ends when the energy's slope has fallen to this share of its first value.
_LEVEL_ENOUGH = 0.5
# A trial length keeps this far inside its bracket, so that the bracket shrinks.
_INSIDE = (0.2, 0.8)
# The curvature, over the preconditioner's, below which a direction counts as flat.
_FLAT = 0.01


@dataclass(frozen=True)
class Snap:
    """With its volume held, the hull lost energy as its pressure fell: no stable state is near."""

    displacement: Array


def _dot(a: Array, b: Array) -> Any:
    """In the vectors' own precision, so that what it multiplies stays in that."""
    return np.vdot(a, b)


def _downhill(product: Callable[[Array], Array], force: Array, tolerance: float) -> Array:
    """Conjugate gradients, cut short where the energy curves downward (Steihaug)."""
    x, residual, direction = np.zeros_like(force), force.copy(), force.copy()
    size = _dot(force, force)
    enough = tolerance**2 * size
    for _ in range(_MOST_PRODUCTS):
        image = product(direction)
        energy, least = _dot(direction, image), _FLAT * _dot(direction, direction)
        x += size / max(abs(energy), least) * direction
        if energy < least:
            break
        residual -= size / energy * image
        size, before = _dot(residual, residual), size
        if size < enough:
            break
        direction = residual + size / before * direction
    return x


def _line_search(slope_at: Callable[[float], float], first: float) -> None:
    """Try lengths until the energy stops falling. `first` is its slope at the start."""
    # Lengths and slopes that bracket it.
    low, high = (0.0, first), None
    length = 1.0
    for _ in range(_MOST_TRIALS):
        slope = slope_at(length)
        if abs(slope) < _LEVEL_ENOUGH * abs(first):
            return
        if slope < 0:
            low = (length, slope)
        else:
            high = (length, slope)
        if high is None:
            length *= 2
        else:
            share = np.clip(np.nan_to_num(np.divide(low[1], low[1] - high[1])), *_INSIDE)
            length = low[0] + float(share) * (high[0] - low[0])


class _Descent:
    """The latest trial state of a descent, with its forces."""

    def __init__(self, hull: NonlinearHull, factor: Factor, guess: State) -> None:
        self.hull, self.factor = hull, factor
        self.before, self.history = guess.history, hull.blank_history()
        self.pressure = guess.pressure
        self._move_to(guess.displacement)

    def _move_to(self, displacement: Array) -> None:
        self.displacement = displacement
        self.force, self.load = self.hull.balance(
            displacement, self.pressure, self.before, self.history
        )

    def imbalance(self) -> float:
        """Set the pressure that holds the volume. Gives the force that is left, as a pressure."""
        pull, normal = -self.factor.forward(self.force), self.factor.forward(self.load)
        size = float(np.linalg.norm(normal))
        self._normal = normal / size
        along = float(_dot(pull, self._normal))
        self._pull = pull - along * self._normal
        self.force += along / size * self.load
        self.pressure -= along / size
        return float(np.linalg.norm(self._pull)) / size

    def _product(self, x: Array) -> Array:
        image = self.factor.forward(self.hull.stiffness(self.factor.backward(x)))
        return image - _dot(image, self._normal) * self._normal

    def improve(self, tolerance: float) -> None:
        start = self.displacement
        change = self.factor.backward(_downhill(self._product, self._pull, tolerance)).astype(float)

        def slope_at(length: float) -> float:
            self._move_to(start + length * change)
            return float(_dot(change, self.force))

        _line_search(slope_at, float(_dot(change, self.force)))


def descend(
    hull: NonlinearHull,
    factor: Factor,
    guess: State,
    rise: float,
    lowest: float,
    most_strain: float,
) -> State | Snap | None:
    """The stable state nearest the guess that encloses its volume. `rise` is the one expected.

    A snap if the pressure falls below `lowest`. None if it does not converge, or if the plastic
    strain passes `most_strain`, so that the step is too long anyway.
    """
    tolerance = float(np.clip(_OF_RISE * rise / guess.pressure, _TIGHTEST, _LOOSEST))
    trial = _Descent(hull, factor, guess)
    for iteration in range(_MOST_ITERATIONS):
        error = trial.imbalance() / guess.pressure
        if iteration and error < tolerance:
            return State(trial.displacement, trial.pressure, trial.history, trial.before, iteration)
        # The first iterations overshoot, and prove nothing.
        strained = iteration > 1 and trial.history[..., EQUIVALENT, :].max() > most_strain
        if strained or not error < DIVERGED:
            return None
        if iteration > 2 and trial.pressure < lowest:
            return Snap(trial.displacement)
        trial.improve(float(np.clip(tolerance / (2 * error), *_LINEAR_TOLERANCES)))
    return None
