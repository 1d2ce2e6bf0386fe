"""What a closed-form model is: a capacity, with its source, range and published uncertainty."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from hullrel.arrays import Value, Values
from hullrel.formulas.mechanics.cylinder import Cylinder
from hullrel.hull import Hull, Segment
from hullrel.reliability.distributions import Distribution

Mode = Literal[
    "collapse",
    "interframe collapse",
    "overall collapse",
    "tripping",
    "interframe buckling",
    "overall buckling",
    "dome buckling",
]


@dataclass(frozen=True, kw_only=True)
class Options:
    """Choices that a limit state may make. Each model names those that it reads."""

    overall_knockdown: float = 1.0
    effective_width: float | None = None
    spectrum: Literal["royal-navy"] | None = None
    welding_stress: bool = False
    cold_bent: bool = False


@dataclass(frozen=True)
class Part:
    """One segment of a hull, as a model is asked about it.

    `own` holds samples of the model's own variables, and is empty at the nominal values.
    """

    hull: Hull
    index: int = 0
    options: Options = field(default_factory=Options)
    own: Values = field(default_factory=dict)

    @property
    def segment(self) -> Segment:
        return self.hull.segments[self.index]

    @cached_property
    def shell(self) -> Cylinder:
        return Cylinder.of(self.hull, self.index)

    @property
    def cold_bent(self) -> bool:
        return self.options.cold_bent or self.hull.residual.cold_bent_frames


class Rule(NamedTuple):
    """A design rule's allowable pressure by each criterion, and its limits that are broken."""

    allowable: dict[str, float]
    broken: list[str]


def outside(name: str, value: float, low: float = 0.0, high: float = math.inf) -> list[str]:
    if low <= value <= high:
        return []
    return [f"{name} = {value:.4g} is {f'below {low:g}' if value < low else f'above {high:g}'}"]


def thin_wall(part: Part) -> list[str]:
    segment = part.segment
    return outside(
        "R/t", (segment.crown if segment.is_dome else part.shell.radius) / segment.thickness, 10
    )


def fixed(mean: float, cov: float) -> Callable[[Part], Distribution]:
    return lambda _: Distribution.with_cov(mean, cov)


@dataclass(frozen=True, kw_only=True)
class Model:
    name: str
    mode: Mode
    source: str
    needs: Literal["a cylinder or cone", "frames", "a dome"]
    capacity: Callable[[Part], Value]
    # The rest are asked at the mean values only.
    factor: Callable[[Part], Distribution | None] = lambda _: None
    range_faults: Callable[[Part], list[str]] = thin_wall
    variables: Callable[[Part], dict[str, Distribution]] = lambda _: {}
    rule: Callable[[Part], Rule] | None = None
    # The elastic buckling pressure behind an inelastic capacity, to compare with an eigenvalue.
    elastic: Callable[[Part], Value] | None = None
    options: tuple[str, ...] = ()

    def applies(self, segment: Segment) -> bool:
        return (
            segment.frames is not None
            if self.needs == "frames"
            else segment.is_dome == (self.needs == "a dome")
        )

    def out_of_range(self, part: Part) -> list[str]:
        faults = self.range_faults(part)
        if part.segment.far_radius != part.segment.radius and self.name != "dnv":
            faults.append("a cone is taken as DNV's equivalent cylinder")
        return faults
