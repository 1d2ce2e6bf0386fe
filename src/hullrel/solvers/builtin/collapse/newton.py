"""One step along the path: Newton's method and GMRES, on equilibrium with a constraint."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hullrel.arrays import Array
from hullrel.solvers.builtin.collapse.nonlinear import NonlinearHull
from hullrel.solvers.builtin.compiled.factor import Factor
from hullrel.solvers.builtin.compiled.kernel import EQUIVALENT

_MOST_ITERATIONS = 16
_MOST_PRODUCTS = 100
# Of the out-of-balance force over the load, both in the preconditioner's energy norm.
TOLERANCE = 5e-5
DIVERGED = 10.0
# The range of the linear solves' tolerance.
_LINEAR_TOLERANCE = 0.05
_LOOSEST = 0.2
# The last correction, over the step, below which the imbalance can be believed.
_SETTLED = 0.1
# With no such correction, it must be this much below the tolerance.
_UNSETTLED = 1000
# The first iteration may raise the imbalance by this factor, as points start to yield.
_FIRST_OVERSHOOT = 3
_MOST_HALVINGS = 2
# Keeps an exact solution from dividing by zero.
_TINY = 1e-30


@dataclass(frozen=True)
class State:
    displacement: Array
    pressure: float
    history: Array
    # The history at the start of the step that led here.
    before: Array
    iterations: int = 0

    @property
    def plastic_strain(self) -> Array:
        return self.history[..., EQUIVALENT, :]


def _gmres(product: Callable[[Array], Array], right: Array, tolerance: float) -> Array:
    """SciPy's works vector by vector, and spends one more product on a solve: a fifth of a run."""
    basis = np.empty((_MOST_PRODUCTS + 1, len(right)), right.dtype)
    hessenberg = np.zeros((_MOST_PRODUCTS + 1, _MOST_PRODUCTS))
    length = np.linalg.norm(right)
    basis[0] = right / length
    # Normal to all the Hessenberg matrix's columns. The residual is 1 over its length.
    normal = np.zeros(_MOST_PRODUCTS + 1)
    normal[0] = 1.0
    for count in range(1, _MOST_PRODUCTS + 1):
        image, column = product(basis[count - 1]), hessenberg[:, count - 1]
        column[:count] = basis[:count] @ image
        image -= column[:count].astype(right.dtype) @ basis[:count]
        column[count] = np.linalg.norm(image) + _TINY
        basis[count] = image / column[count]
        normal[count] = -normal @ column / column[count]
        if not np.linalg.norm(normal) * tolerance < 1:
            break
    weights = np.linalg.lstsq(
        np.nan_to_num(hessenberg[: count + 1, :count]), length * np.eye(count + 1)[0]
    )[0]
    return weights.astype(right.dtype) @ basis[:count]


def correction(
    hull: NonlinearHull,
    factor: Factor,
    force: Array,
    load: Array,
    normal: Array | None,
    tolerance: float = _LINEAR_TOLERANCE,
) -> tuple[Array, float]:
    """Solve K du - load dp = force, with du normal to `normal`, or else dp = 0.

    All three come halfway solved, by `Factor.forward`.
    """
    size, scale = force.size, np.linalg.norm(load)

    def product(x: Array) -> Array:
        image = factor.forward(hull.stiffness(factor.backward(x[:size].reshape(force.shape))))
        image -= x[size] / scale * load
        return np.append(image, x[size] if normal is None else -normal.ravel() @ x[:size])

    x = _gmres(product, np.append(force, force.dtype.type(0)), tolerance)
    return factor.backward(x[:size].reshape(force.shape)), float(x[size] / scale)


def revisit(hull: NonlinearHull, state: State) -> None:
    """Put the hull back in a state that it has passed, with the same points yielding."""
    hull.balance(state.displacement, state.pressure, state.before, hull.blank_history())


def equilibrate(
    hull: NonlinearHull,
    factor: Factor,
    guess: State,
    direction: Array | None,
    scale: float,
    stride: float = np.inf,
) -> State | None:
    """Correct the guess in the plane normal to `direction`, or at its own pressure.

    None if that fails. The guess carries the history at the start of the step. The imbalance is
    judged against the pressure `scale`. Near a singular point a small imbalance hides a large
    error, so the last correction must be small beside `stride`.
    """
    displacement, pressure = guess.displacement, guess.pressure
    history = hull.blank_history()
    normal = None if direction is None else factor.forward(direction)
    if normal is not None:
        normal /= np.linalg.norm(normal)
    change, rise = np.zeros_like(displacement), 0.0
    last = np.inf
    settled = False
    halvings = 0
    for iteration in range(_MOST_ITERATIONS + 1):
        force, load = map(
            factor.forward, hull.balance(displacement, pressure, guess.history, history)
        )
        error = float(np.linalg.norm(force) / (np.linalg.norm(load) * scale))
        if error < (TOLERANCE if settled else TOLERANCE / _UNSETTLED):
            return State(displacement, pressure, history, guess.history, iteration)
        if (
            not error < last * (_FIRST_OVERSHOOT if iteration == 1 else 1)
            and halvings < _MOST_HALVINGS
        ):
            # Points that switch between yielding and unloading make full steps go in circles.
            change, rise = change / 2, rise / 2
            halvings += 1
            displacement, pressure = displacement - change, pressure - rise
            continue
        if not error < DIVERGED:
            break
        tolerance = np.clip(0.5 * TOLERANCE / error, _LINEAR_TOLERANCE, _LOOSEST)
        change, rise = correction(hull, factor, -force, load, normal, tolerance)
        displacement, pressure = displacement + change, pressure + rise
        last = error
        halvings = 0
        settled = bool(np.linalg.norm(hull.gauges(change)) < _SETTLED * stride)
    return None
