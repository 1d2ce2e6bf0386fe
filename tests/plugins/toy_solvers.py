"""Stand-in solvers, plugged in through a real entry point by putting this folder on the path."""

import os
import time
from pathlib import Path

from hullrel.solvers import Outcome


class Toy:
    """The boiler formula, 0.9 fy t / R. TOY_SECONDS slows it, and TOY_LOG lists what it solved."""

    name = "toy"

    def version(self):
        return "1"

    def solve(self, case):
        segment = case.hull.segments[0]
        time.sleep(float(os.environ.get("TOY_SECONDS", 0)))
        if log := os.environ.get("TOY_LOG"):
            with Path(log).open("a") as stream:
                stream.write(f"{segment.thickness!r}\n")
        pressure = 0.9 * case.hull.material.yield_stress * segment.thickness / segment.radius
        warnings = []
        if segment.thickness < float(os.environ.get("TOY_WARNS_BELOW", 0)):
            warnings.append(f"the hull bifurcates at {pressure:.4g} MPa")
        return Outcome(pressure=pressure, waves=0, mode="axisymmetric", warnings=warnings)


class Moody(Toy):
    """Misbehaves by thickness: 11 raises, 12 dies, 13 hangs, 14 returns NaN.

    MOODY_ABOVE fails all thicker ones.
    """

    name = "moody"

    def solve(self, case):
        thickness = case.hull.segments[0].thickness
        print("solvers may chatter")
        if thickness == 11 and not os.environ.get("MOODY_MENDED"):
            raise RuntimeError("singular matrix")
        if thickness == 12:
            os._exit(3)
        if thickness == 13:
            time.sleep(60)
        if thickness > float(os.environ.get("MOODY_ABOVE", "inf")):
            return Outcome(reason="it stalled")
        return Outcome(pressure=float("nan")) if thickness == 14 else super().solve(case)
