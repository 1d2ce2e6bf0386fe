"""The Fourier series around the hull, and the stations at which it is integrated."""

import math
from collections.abc import Sequence

import numpy as np

from hullrel.arrays import Array
from hullrel.meshing.offsets import Wave
from hullrel.solvers.builtin.lanes import aligned, padded
from hullrel.solvers.builtin.operators import Family


class Harmonics:
    """Multiples of the basic wave, of mean square 1. A vector is indexed [field * nodes + node, harmonic].

    Where the imperfections share a plane of symmetry, cosines over half a wave suffice. Otherwise sines join them.
    """

    def __init__(self, count: int, imperfections: Sequence[Wave]) -> None:
        basic = math.gcd(*(wave.waves for wave in imperfections))
        self.lopsided = lopsided = any(wave.waves and abs(math.sin(wave.phase)) > 1e-9 for wave in imperfections)
        self.terms = [(basic * index, 0.0) for index in range(count if basic else 1)]
        if lopsided:
            self.terms += [(waves, math.pi / 2) for waves, _ in self.terms[1:]]
        self.family = Family.of([waves for waves, _ in self.terms])
        self.stations = padded(math.ceil(1.5 * len(self.terms)))
        self.period = (1 + lopsided) * math.pi / max(basic, 1)
        self.theta = (np.arange(self.stations) + 0.5) * self.period / self.stations

        waves, phase = np.array(self.terms).T[:, :, None]
        cos, sin = (math.sqrt(2) * f(waves * self.theta - phase) for f in (np.cos, np.sin))
        # With no waves, V is a twist, which only a lopsided hull has.
        cos[0], sin[0] = 1.0, lopsided
        even, odd = np.hstack([cos, -waves * sin]), np.hstack([sin, waves * cos])
        self._table = np.pad([even, odd, even], ((0, 0), (0, len(self.family.waves) - len(self.terms)), (0, 0)))
        self._transpose = np.ascontiguousarray(self._table.transpose(0, 2, 1)) / self.stations
        fine = np.linspace(0, self.period, 2 * self.stations + 1)
        self._fine = np.where(waves > 0, math.sqrt(2), 1) * np.cos(waves * fine - phase)

    def around(self, amplitudes: Array) -> Array:
        """Radial or axial harmonics summed on a fine grid that includes the planes of symmetry."""
        return amplitudes[:, : len(self.terms)] @ self._fine

    def nearest_stations(self, theta: Array) -> tuple[Array, Array]:
        """The station that stands for each angle of the whole circle, and -1 where it is seen in a mirror."""
        turns, within = np.divmod(theta / self.period, 1)
        mirrored = (turns % 2 == 1) & (not self.lopsided)
        stations = (np.where(mirrored, 1 - within, within) * self.stations).astype(int)
        return np.minimum(stations, self.stations - 1), 1 - 2 * mirrored

    def to_stations(self, vector: Array) -> Array:
        field = aligned((3, len(vector) // 3, 2 * self.stations))
        np.matmul(vector.reshape(3, -1, vector.shape[1]), self._table, out=field)
        return field.reshape(3, -1, 2, self.stations)

    def from_stations(self, forces: Array) -> Array:
        return (forces.reshape(3, -1, 2 * self.stations) @ self._transpose).reshape(-1, len(self.family.waves))

    def project(self, wave: Wave) -> Array:
        """One wave as a vector."""
        field = np.zeros((3, wave.shape.shape[1], 2, self.stations))
        field[:, :, 0] = wave.at(self.theta)
        return self.from_stations(field)

    def waves(self, vector: Array) -> list[Wave]:
        return [
            Wave(waves, phase, column.reshape(3, -1) * (math.sqrt(2) if waves else 1))
            for (waves, phase), column in zip(self.terms, vector.T, strict=False)
        ]
