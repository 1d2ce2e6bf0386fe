"""A cylinder or cone as the formulas see it, with the building blocks that they share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullrel.arrays import Value
from hullrel.hull import Frames, Hull, Material


class Buckle(NamedTuple):
    pressure: Value
    waves: Value


def least_over_waves(pressure: Callable[[int], Value], most: int = 1000) -> Buckle:
    """The first minimum over n >= 2, for every sample at once."""
    least = np.asarray(pressure(2), dtype=float)
    waves, falling = np.full(least.shape, 2), np.full(least.shape, True)
    for n in range(3, most + 1):
        trial = pressure(n)
        falling = falling & (trial < least)
        if not falling.any():
            break
        least, waves = np.where(falling, trial, least), waves + falling
    return Buckle(least[()], waves[()])


@dataclass(frozen=True)
class Cylinder:
    """A plain shell is one bay between rigid ends, with no frame to share its load."""

    radius: Value
    thickness: Value
    length: Value
    frames: Frames | None
    material: Material

    @classmethod
    def of(cls, hull: Hull, index: int) -> "Cylinder":
        """A cone becomes DNV's cylinder: of radius (r1 + r2) / (2 cos b), measured along the slope.

        The length is that of the whole compartment, as deep frames are not taken to be rigid.
        """
        segment = hull.segments[index]
        run = [hull.segments[other] for run in hull.compartments() if index in run for other in run]
        length = sum(part.length / np.cos(part.slope) for part in run)
        cosine = np.cos(segment.slope)
        frames = segment.frames and replace(segment.frames, spacing=segment.frames.spacing / cosine)
        radius = (segment.radius + segment.far_radius) / (2 * cosine)
        return cls(radius, segment.thickness, length, frames, hull.material)

    @property
    def frame(self) -> Frames:
        assert self.frames is not None
        return self.frames

    @property
    def pitch(self) -> Value:
        return self.frames.spacing if self.frames else self.length

    @property
    def span(self) -> Value:
        return self.pitch - (self.frames.web_thickness if self.frames else 0)

    def radius_at(self, height: Value) -> Value:
        """The radius at a distance along the frame from its toe."""
        return self.radius + self.frame.outward * (self.thickness / 2 + height)

    @cached_property
    def frame_area(self) -> Value:
        """Wilson's A: the frame's area, moved to the plating's radius."""
        return self.frame.area * (self.radius / self.radius_at(self.frame.centroid)) ** 2

    @cached_property
    def _decay(self) -> Value:
        return (3 * (1 - self.material.poisson_ratio**2)) ** 0.25 / np.sqrt(
            self.radius * self.thickness
        )

    @cached_property
    def wilson(self) -> tuple[Value, Value]:
        """N and G of Cerik, Shin and Cho (2013), eqs. 5 to 11, in a form that cannot overflow."""
        x = self._decay * self.span
        e = np.exp(-x)
        below = 1 - e**2 + 2 * e * np.sin(x)
        n = (1 + e**2 - 2 * e * np.cos(x)) / below
        g = 2 * np.sqrt(e) * ((1 - e) * np.cos(x / 2) + (1 + e) * np.sin(x / 2)) / below
        return n, g

    @cached_property
    def _plating_area(self) -> Value:
        return self.thickness * (self.frame.web_thickness + 2 * self.wilson[0] / self._decay)

    @cached_property
    def _relief(self) -> Value:
        """gamma G: the share of the mid-bay hoop stress that the frames take."""
        if self.frames is None:
            return 0.0
        gamma = (
            self.frame_area
            * (1 - self.material.poisson_ratio / 2)
            / (self.frame_area + self._plating_area)
        )
        return gamma * self.wilson[1]

    @property
    def hoop_stress(self) -> Value:
        """At mid-bay, for unit pressure."""
        return self.radius * (1 - self._relief) / self.thickness

    @property
    def hoop_yield(self) -> Value:
        """pc5: the pressure at which the mid-bay hoop stress yields."""
        return self.material.yield_stress / self.hoop_stress

    @property
    def mises_yield(self) -> Value:
        """py: the pressure at which the mid-bay membrane stresses yield."""
        stress = self.radius / self.thickness * np.sqrt(self._relief**2 - 1.5 * self._relief + 0.75)
        return self.material.yield_stress / stress

    @cached_property
    def flange_stress(self) -> Value:
        """The hoop stress at the frame's free edge for unit pressure: fyf / pyf."""
        carried = (
            self.thickness
            * self.radius_at(self.frame.depth)
            * (1 + self.frame_area / self._plating_area)
        )
        return self.radius**2 * (1 - self.material.poisson_ratio / 2) / carried

    def effective_width(self, waves: int) -> Value:
        """Bijlaard's width of plating that bends with a frame: Morandi (1994), eq. 37."""
        ratio = self.thickness / self.radius
        waviness = np.sqrt(np.sqrt(1 + 0.5 * waves**4 * ratio**2) + 0.577 * waves**2 * ratio)
        return 1.556 * np.sqrt(self.radius * self.thickness) * self.wilson[0] / waviness

    def ring(self, width: Value) -> tuple[Value, Value]:
        """A frame with this width of plating: its second moment, and its neutral axis' offset."""
        frame, plating = self.frame, width * self.thickness
        lever = self.thickness / 2 + frame.centroid
        axis = frame.area * lever / (frame.area + plating)
        return frame.inertia + plating * (self.thickness**2 / 12 + lever * axis), axis
