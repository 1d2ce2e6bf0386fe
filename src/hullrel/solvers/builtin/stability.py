"""Whether a state on the path is stable. The tangent is the material's own, with no unloading (Shanley's bound)."""

import numpy as np

from hullrel.arrays import Array
from hullrel.meshing.offsets import Wave
from hullrel.solvers.builtin.buckling import scaled_mode
from hullrel.solvers.builtin.factor import Factor
from hullrel.solvers.builtin.nonlinear import NonlinearHull
from hullrel.solvers.builtin.operators import Family, Operators

_LANES_AT_ONCE = 32


def unstable_wave(operators: Operators, averaged: Array, highest: int) -> Wave | None:
    """A single harmonic, of any wave number and either symmetry, in which the hull has lost its stiffness.

    The averaged tangent gives such a mode's exact energy, so what it finds is real. For a round hull it misses nothing.
    """
    mirrored = operators.section.mirrored
    step = _LANES_AT_ONCE // (1 + mirrored)
    for start in range(0, highest + 1, step):
        family = Family.of(range(start, min(start + step, highest + 1)), both_symmetries=mirrored)
        factor = operators.factor(family, averaged)
        # Symmetric and without waves, it is the path's own limit point.
        lost = ~factor.positive & ((family.waves > 0) | (family.antisymmetric > 0) | (not mirrored))
        if lost.any():
            vectors = np.random.default_rng(0).standard_normal((operators.pattern.size, len(family.waves)))
            for _ in range(3):
                vectors = factor.solve(vectors / np.abs(vectors).max(axis=0))
            lane = int(lost.argmax())
            return scaled_mode(operators, vectors[:, lane], family.waves[lane])
    return None


def unstable_mixture(hull: NonlinearHull, factor: Factor, products: int = 40) -> Array | None:
    """A mixture of the path's own harmonics with negative elastic energy, such as lobes in one trough of an imperfection.

    Conjugate gradients from a random force run into such a direction, if there is one. Yielding is left out here:
    a patch of yielded flange may start to trip well before the peak, but it unloads as it does, and the load goes on rising.
    """
    residual = np.random.default_rng(0).standard_normal(hull.at_rest().shape)
    residual[:, len(hull.harmonics.terms) :] = 0
    if not hull.harmonics.lopsided:
        residual.reshape(3, -1, residual.shape[1])[1, :, 0] = 0
    direction, size = residual.copy(), np.vdot(residual, residual)
    floor = 1e-8 * size
    for _ in range(products):
        motion = factor.backward(direction)
        image = factor.forward(hull.stiffness(motion, elastic=True))
        energy = np.vdot(direction, image)
        if energy <= 0:
            return motion
        residual -= size / energy * image
        size, before = np.vdot(residual, residual), size
        if size < floor:
            break
        direction = residual + size / before * direction
    return None
