"""Stand-in solvers whose weakest way to fail changes with the design."""

import math

from hullrel.solvers import Outcome


class Wavy:
    """0.9 fy t / R, less a fifth with 7 fewer waves than the wall is thick in mm."""

    name = "wavy"

    def version(self):
        return "1"

    def solve(self, case):
        segment, waves = case.hull.segments[0], case.hull.imperfections[0].waves
        knockdown = 1 - 0.2 * math.exp(-(((waves + 7 - segment.thickness) / 3) ** 2))
        boiler = 0.9 * case.hull.material.yield_stress * segment.thickness / segment.radius
        return Outcome(pressure=knockdown * boiler, waves=waves)
