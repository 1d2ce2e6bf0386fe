"""One step along the path: Newton's method on equilibrium bordered with a constraint, solved by GMRES."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hullrel.arrays import Array
from hullrel.solvers.builtin.factor import Factor
from hullrel.solvers.builtin.kernel import EQUIVALENT
from hullrel.solvers.builtin.nonlinear import NonlinearHull

_MOST_ITERATIONS, _MOST_PRODUCTS = 12, 100
# Of the out-of-balance force over the load, both in the preconditioner's energy norm.
_TOLERANCE = 5e-5
_LINEAR_TOLERANCE = 0.05


@dataclass(frozen=True)
class State:
    displacement: Array
    pressure: float
    history: Array
    iterations: int = 0

    @property
    def plastic_strain(self) -> Array:
        return self.history[..., EQUIVALENT, :]


def _gmres(product: Callable[[Array], Array], right: Array, tolerance: float) -> Array:
    """SciPy's orthogonalises vector by vector and spends one more product on every solve: a fifth of a whole run."""
    basis, hessenberg = np.empty((_MOST_PRODUCTS + 1, len(right))), np.zeros((_MOST_PRODUCTS + 1, _MOST_PRODUCTS))
    length = np.linalg.norm(right)
    basis[0] = right / length
    # The vector that the Hessenberg matrix's columns are all normal to: the residual is 1 over its length.
    normal = np.zeros(_MOST_PRODUCTS + 1)
    normal[0] = 1.0
    for count in range(1, _MOST_PRODUCTS + 1):
        image, column = product(basis[count - 1]), hessenberg[:, count - 1]
        column[:count] = basis[:count] @ image
        image -= column[:count] @ basis[:count]
        column[count] = np.linalg.norm(image) + 1e-100
        basis[count] = image / column[count]
        normal[count] = -normal @ column / column[count]
        if not np.linalg.norm(normal) * tolerance < 1:
            break
    weights = np.linalg.lstsq(np.nan_to_num(hessenberg[: count + 1, :count]), length * np.eye(count + 1)[0])[0]
    return weights @ basis[:count]


def correction(
    hull: NonlinearHull, factor: Factor, force: Array, load: Array, normal: Array | None, tolerance: float = _LINEAR_TOLERANCE
) -> tuple[Array, float]:
    """Solve K du - load dp = force, with du normal to `normal`, or else dp = 0. All three come halfway solved."""
    size, scale = force.size, np.linalg.norm(load)

    def product(x: Array) -> Array:
        image = factor.forward(hull.stiffness(factor.backward(x[:size].reshape(force.shape))))
        image -= x[size] / scale * load
        return np.append(image, x[size] if normal is None else -np.vdot(normal, x[:size]))

    x = _gmres(product, np.append(force, 0.0), tolerance)
    return factor.backward(x[:size].reshape(force.shape)), float(x[size] / scale)


def equilibrate(hull: NonlinearHull, factor: Factor, guess: State, direction: Array | None, scale: float) -> State | None:
    """Correct the guess in the plane normal to `direction`, or at its own pressure. None if that fails.

    The guess carries the history at the start of the step. `scale` is a pressure by which to judge the imbalance.
    """
    displacement, pressure, history = guess.displacement, guess.pressure, np.empty_like(guess.history)
    normal = None if direction is None else factor.forward(direction)
    if normal is not None:
        normal /= np.linalg.norm(normal)
    errors: list[float] = []
    for iteration in range(_MOST_ITERATIONS + 1):
        force, load = map(factor.forward, hull.balance(displacement, pressure, guess.history, history))
        errors.append(float(np.linalg.norm(force) / (np.linalg.norm(load) * scale)))
        if errors[-1] < _TOLERANCE:
            return State(displacement, pressure, history, iteration)
        if not errors[-1] < 10 or (iteration > 3 and errors[-1] > max(errors[-4:-1])):
            break
        change, rise = correction(hull, factor, -force, load, normal, max(_LINEAR_TOLERANCE, 0.5 * _TOLERANCE / errors[-1]))
        displacement, pressure = displacement + change, pressure + rise
    return None
