"""A whole hull."""

from dataclasses import dataclass, field
from typing import Literal

from hullrel.hull.geometry import Segment
from hullrel.hull.imperfections import Imperfection
from hullrel.hull.material import Material, ResidualStress

Ends = Literal["simple", "held", "clamped", "symmetric", "free"]


@dataclass(frozen=True, kw_only=True)
class Hull:
    """Segments in order along the axis. A dome comes first or last; `ends` holds whatever stays open."""

    segments: tuple[Segment, ...]
    material: Material
    ends: Ends = "simple"
    imperfections: tuple[Imperfection, ...] = ()
    residual: ResidualStress = field(default_factory=ResidualStress)

    @property
    def closed(self) -> tuple[bool, bool]:
        """Whether the hull starts, and ends, at the pole of a dome."""
        return self.segments[0].is_dome, len(self.segments) > 1 and self.segments[-1].is_dome

    @property
    def radius(self) -> float:
        return float(max(max(segment.radius, segment.far_radius) for segment in self.segments))

    def compartments(self) -> list[list[int]]:
        """The runs of cylinders and cones between ends, domes and bulkheads, as indices of segments."""
        runs: list[list[int]] = [[]]
        for index, segment in enumerate(self.segments):
            if not segment.is_dome:
                runs[-1].append(index)
            if segment.bulkhead:
                runs.append([])
        return [run for run in runs if run]
