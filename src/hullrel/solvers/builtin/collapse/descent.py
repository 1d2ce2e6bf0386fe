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
from hullrel.solvers.builtin.collapse.newton import DIVERGED, TOLERANCE, State
from hullrel.solvers.builtin.collapse.nonlinear import NonlinearHull
from hullrel.solvers.builtin.compiled.factor import Factor
from hullrel.solvers.builtin.compiled.kernel import EQUIVALENT

_MOST_ITERATIONS = 60
_MOST_PRODUCTS = 60
_MOST_TRIALS = 6
# The range of the linear solves' tolerance. Points that start to yield spoil a closer solve.
_LINEAR_TOLERANCES = (0.1, 0.3)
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


def descend(
    hull: NonlinearHull,
    factor: Factor,
    guess: State,
    scale: float,
    lowest: float,
    most_strain: float,
) -> State | Snap | None:
    """The stable state nearest the guess that encloses its volume.

    A snap if the pressure falls below `lowest`. None if it does not converge, or if the plastic
    strain passes `most_strain`, so that the step is too long anyway.
    """
    displacement, pressure = guess.displacement, guess.pressure
    history = hull.blank_history()
    force, load = hull.balance(displacement, pressure, guess.history, history)
    for iteration in range(_MOST_ITERATIONS):
        pull, normal = -factor.forward(force), factor.forward(load)
        size = np.linalg.norm(normal)
        normal /= size
        # The pressure is the multiplier that holds the volume.
        rise = -float(_dot(pull, normal) / size)
        pull = pull + rise * size * normal
        force = force - rise * load
        pressure += rise
        error = float(np.linalg.norm(pull) / (size * scale))
        if iteration and error < TOLERANCE:
            return State(displacement, pressure, history, iteration)
        if not error < DIVERGED or (
            iteration > 1 and history[..., EQUIVALENT, :].max() > most_strain
        ):
            return None
        if iteration > 2 and pressure < lowest:
            return Snap(displacement)

        def product(x: Array, normal: Array = normal) -> Array:
            image = factor.forward(hull.stiffness(factor.backward(x)))
            return image - _dot(image, normal) * normal

        change = factor.backward(
            _downhill(product, pull, float(np.clip(0.5 * TOLERANCE / error, *_LINEAR_TOLERANCES)))
        )
        first = _dot(change, force)
        # Where along the change the energy stops falling: lengths and slopes that bracket it.
        low, high = (0.0, first), None
        length = 1.0
        for trial in range(_MOST_TRIALS + 1):
            force, load = hull.balance(
                displacement + length * change, pressure, guess.history, history
            )
            slope = _dot(change, force)
            if abs(slope) < _LEVEL_ENOUGH * abs(first) or trial == _MOST_TRIALS:
                break
            low, high = ((length, slope), high) if slope < 0 else (low, (length, slope))
            share = (
                0.0
                if high is None
                else np.clip(np.nan_to_num(low[1] / (low[1] - high[1])), *_INSIDE)
            )
            length = 2 * length if high is None else low[0] + share * (high[0] - low[0])
        displacement = displacement + length * change
    return None
