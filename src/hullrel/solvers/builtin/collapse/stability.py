"""Whether a state on the path is stable."""

import numpy as np

from hullrel.arrays import Array
from hullrel.errors import AnalysisError
from hullrel.meshing.offsets import Wave
from hullrel.solvers.builtin.buckling import scaled_mode
from hullrel.solvers.builtin.collapse.averaged import Averaged
from hullrel.solvers.builtin.collapse.harmonics import Series
from hullrel.solvers.builtin.collapse.nonlinear import NonlinearHull, Tangent
from hullrel.solvers.builtin.operators import Family, Operators

_LANES_AT_ONCE = 32
_MOST_PRODUCTS = 1000
# Each mode starts with a share of about 1 in the residual, and an unstable one's cannot shrink.
_NO_MODE_LEFT = 0.003


def unstable_wave(operators: Operators, averaged: Averaged, highest: int) -> Wave | None:
    """A single harmonic, of any wave number and symmetry, in which the hull has no stiffness left.

    The averaged tangent gives such a mode's exact energy, so what it finds is real. For a round
    hull it misses nothing. Yielded points are taken not to unload, which is Shanley's bound.
    """
    mirrored = operators.section.mirrored
    step = _LANES_AT_ONCE // (1 + mirrored)
    for start in range(0, highest + 1, step):
        family = Family.of(range(start, min(start + step, highest + 1)), both_symmetries=mirrored)
        # Symmetric and without waves, it is the path's own limit point.
        lost = ~averaged.positive(family) & (
            (family.waves > 0) | (family.antisymmetric > 0) | (not mirrored)
        )
        if lost.any():
            factor = averaged.factor(family)
            vectors = np.random.default_rng(0).standard_normal(
                (operators.pattern.size, len(family.waves))
            )
            for _ in range(3):
                vectors = factor.solve(vectors / np.abs(vectors).max(axis=0))
            lane = int(lost.argmax())
            return scaled_mode(operators, vectors[:, lane], family.waves[lane])
    return None


def _negative_direction(
    hull: NonlinearHull, averaged: Averaged, shifts: list[Series]
) -> Array | None:
    """Conjugate gradients from a random force run into any direction of negative energy."""
    factor, active = (
        averaged.factor(shifts[0].family, hull.precision),
        shifts[0].active[:, None],
    )
    noise = np.random.default_rng(0).standard_normal((3, len(hull.section.nodes), active.shape[2]))
    residual: Array = (noise * active).reshape(-1, active.shape[2]).astype(hull.precision)
    direction, size = residual.copy(), np.vdot(residual, residual)
    for _ in range(_MOST_PRODUCTS):
        motion = factor.backward(direction)
        image = factor.forward(
            np.mean([hull.stiffness(motion, series, Tangent.ELASTIC) for series in shifts], axis=0)
        )
        energy = np.vdot(direction, image)
        if energy <= 0:
            return motion
        residual -= size / energy * image
        size, before = np.vdot(residual, residual), size
        if size < _NO_MODE_LEFT:
            return None
        direction = residual + size / before * direction
    raise AnalysisError("the hull's stability along the load path could not be established")


def unstable_mixture(hull: NonlinearHull, highest: int) -> list[Wave] | None:
    """A mixture of harmonics with negative elastic energy, as lobes in an imperfection's troughs.

    Yielding is left out: a patch of yielded flange may start to trip well before the peak, but it
    unloads as it does, and the load goes on rising.
    """
    harmonics = hull.harmonics
    if not harmonics.basic:
        return None
    averaged = hull.averaged_stiffness(Tangent.ELASTIC)
    sidebands = (
        harmonics.sidebands(offset, highest) for offset in range(1, harmonics.basic // 2 + 1)
    )
    families: list[list[Series]] = [[harmonics], *sidebands]
    for shifts in families:
        if (motion := _negative_direction(hull, averaged, shifts)) is not None:
            return shifts[0].waves(motion)
    return None
