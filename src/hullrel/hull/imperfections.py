"""Stress-free departures from the perfect shape."""

from dataclasses import dataclass
from typing import Literal

from hullrel.arrays import Value
from hullrel.hull.fields import added

Kind = Literal["overall", "interframe", "dishing", "dimple", "tilt", "mode", "profile"]
NAVY_WAVES = range(2, 7)


@dataclass(frozen=True, kw_only=True)
class Imperfection:
    """One shape along the hull, times `amplitude * cos(waves * theta - phase)`.

    A tilt's amplitude is an angle in radians. A `profile` is one harmonic of a measured survey.
    `waves` is None while the worst number has yet to be found.
    """

    kind: Kind
    amplitude: Value
    waves: int | None = 0
    phase: Value = 0.0
    width: Value = 0.0
    segment: int | None = None
    # Pairs of axial position and radial deviation.
    profile: tuple[tuple[float, float], ...] = ()
    # Of a dimple along the wall, from its segment's first pole or opening. None is at every pole.
    distance: Value = added(None)
    # Whether [fabrication] added it. Such a shape has its crest at an end that nothing holds, its
    # lobes are normal to the wall, and its frames tilt to either side in turn.
    fabricated: bool = added(False)
    # Whether lobes or tilts alternate from both ends, and so keep a cylinder's mirror plane.
    mirrored: bool = added(False)


def navy_spectrum(radius: Value, waves: int) -> tuple[Value, Value]:
    """Mean and deviation of an overall amplitude in Royal Navy hulls, in the radius' unit.

    Morandi (1994), eqs. 68 and 69, for n = 2 to 6.
    """
    scale = radius / 1000 / (waves**2 - 1)
    mean = (3.51 + 1.20 * waves) * scale
    return mean, ((8.38 + 3.31 * waves) * scale - mean) / 3
