"""How long a step along the load path may be.

Steps that are refused cost most, and make the capacity rough. So a step is planned cautiously, and
then accepted unless it is twice too long by one of the measures here.
"""

from dataclasses import dataclass

import numpy as np

from hullrel.formulas.rough import rough_capacity
from hullrel.solvers.builtin.collapse.nonlinear import NonlinearHull

# The plastic strain that a step aims to add: over the yield strain, or the strain so far if more.
_FLOW_OF_YIELD = 0.5
_FLOW_OF_STRAIN = 0.25
# It may add this multiple of its aim, and the next step expects flow to speed up by at most this.
_MOST_FLOW = 3.5
_MOST_SPEEDING = 3.0
# Yielding starts partway through a step, and so speeds up more in the next.
_FIRST_SPEEDING = 4.5
# How far a step may stray from its plan, over its length: if it is known to end in a stable state,
# if not, and in the one place where a yielding hull strays most, which foretells a sharp peak.
_STRAY_STABLE = 0.9
_STRAY = 0.45
_STRAY_LOCAL = 0.65
# And how far its pressure may, over the pressure.
_STRAY_PRESSURE = 0.025
# The first step's deflection: over that of first yield, the wall, and the deflection limit.
_FIRST_OF_YIELD = 0.4
_FIRST_OF_WALL = 0.3
_FIRST_OF_LIMIT = 0.4
# Shares of elastic buckling: the first rise, the pressure up to which any rise is safe, and a rise
# from there on. A longer step may leap a snap, and land on a stable branch beyond it.
_FIRST_RISE = 0.2
_FAR_FROM_BUCKLING = 0.45
_CAUTIOUS_RISE = 0.1
# An elastic step aims a tenth past first yield. The pressure grows as this power of the stress.
_PAST_YIELD = 1.1
_PRESSURE_BY_STRESS = 0.8


@dataclass(frozen=True)
class Stray:
    """By how much a step has missed its plan, each over the plan's own size."""

    overall: float
    local: float
    pressure: float


class Pacing:
    def __init__(self, hull: NonlinearHull) -> None:
        self._hull = hull.section.hull
        self.yield_strain = hull.materials.yield_strain
        self.buckling = rough_capacity(self._hull, yielding=False)

    def first_rise(self, compliance: float, deflection_limit: float) -> float:
        """`compliance` is the deflection under unit pressure."""
        reach = min(
            _FIRST_OF_YIELD * self.yield_strain * self._hull.radius,
            _FIRST_OF_WALL * min(segment.thickness for segment in self._hull.segments),
            _FIRST_OF_LIMIT * deflection_limit,
        )
        return min(reach / compliance, _FIRST_RISE * self.buckling)

    def longest_rise(self, pressure: float, stressed: float | None) -> float:
        """`stressed` is the stress over that of first yield, while the hull is elastic."""
        longest = max(
            _CAUTIOUS_RISE * max(self.buckling, pressure),
            _FAR_FROM_BUCKLING * self.buckling - pressure,
        )
        if not stressed:
            return longest
        to_yield = _PAST_YIELD / stressed**_PRESSURE_BY_STRESS - 1
        return min(longest, pressure * max(to_yield, _CAUTIOUS_RISE))

    def _flow(self, strain: float) -> float:
        return max(_FLOW_OF_YIELD * self.yield_strain, _FLOW_OF_STRAIN * strain)

    def most_flow(self, strain: float) -> float:
        """The plastic strain that a step may add to `strain`."""
        return _MOST_FLOW * self._flow(strain)

    def excess(self, stray: Stray, flow: float, strain: float, *, stable: bool) -> float:
        """1 for a step of the right length, which added `flow` to the plastic `strain`."""
        return max(
            2 * flow / self.most_flow(strain),
            stray.overall / (_STRAY_STABLE if stable else _STRAY),
            stray.local / _STRAY_LOCAL if flow else 0.0,
            (stray.pressure / _STRAY_PRESSURE) ** 0.5,
        )

    def coming_excess(self, flow: float, earlier: float, strain: float) -> float:
        """That of one more such step, if `flow` speeds up again as it has from `earlier`."""
        speeding = np.clip(flow / earlier, 1, _MOST_SPEEDING) if earlier else _FIRST_SPEEDING
        return float(speeding * flow / self._flow(strain))
