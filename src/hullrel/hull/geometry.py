"""Segments of plating and their frames."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hullrel.arrays import Value

Shape = Literal["cylinder", "cone", "hemisphere", "cap", "torisphere"]
Side = Literal["inside", "outside"]
DOMES = ("hemisphere", "cap", "torisphere")


@dataclass(frozen=True, kw_only=True)
class Profile:
    """The section of a frame: a tee, or a flat bar when it has no flange."""

    side: Side = "inside"
    web_height: Value
    web_thickness: Value
    flange_width: Value = 0.0
    flange_thickness: Value = 0.0

    @property
    def outward(self) -> int:
        return 1 if self.side == "outside" else -1

    @property
    def flanged(self) -> bool:
        return bool(np.any(self.flange_width))

    @property
    def depth(self) -> Value:
        return self.web_height + self.flange_thickness

    @property
    def width(self) -> Value:
        return np.maximum(self.web_thickness, self.flange_width)

    @property
    def flange_slenderness(self) -> Value:
        """The outstand over the thickness. Zero for a flat bar."""
        return (
            (self.flange_width - self.web_thickness) / 2 / self.flange_thickness
            if self.flanged
            else 0.0
        )

    @property
    def area(self) -> Value:
        return self.web_height * self.web_thickness + self.flange_width * self.flange_thickness

    @property
    def centroid(self) -> Value:
        """Distance from the toe."""
        web = self.web_thickness * self.web_height**2 / 2
        flange = (
            self.flange_width
            * self.flange_thickness
            * (self.web_height + self.flange_thickness / 2)
        )
        return (web + flange) / self.area

    @property
    def inertia(self) -> Value:
        """Second moment about the centroid, for bending in the frame's plane."""
        web = self.web_thickness * self.web_height**3
        flange = self.flange_width * (self.depth**3 - self.web_height**3)
        return (web + flange) / 3 - self.area * self.centroid**2


@dataclass(frozen=True, kw_only=True)
class Frames(Profile):
    """Equal frames at an axial pitch, centred on their segment."""

    spacing: Value
    count: int


def frame_count(length: float, spacing: float) -> int:
    """Frames between ceil(length / spacing) bays. Rounding in a unit conversion must not add a bay."""
    return math.ceil(length / spacing - 1e-6) - 1


@dataclass(frozen=True, kw_only=True)
class Segment:
    """A piece of plating. Radii are to the mid-surface; a dome's `radius` is that of its rim."""

    shape: Shape = "cylinder"
    radius: Value
    thickness: Value
    length: Value = 0.0
    end_radius: Value = None
    crown_radius: Value = None
    knuckle_radius: Value = 0.0
    frames: Frames | None = None
    deep_frame: Profile | None = None
    bulkhead: bool = False

    @property
    def is_dome(self) -> bool:
        return self.shape in DOMES

    @property
    def far_radius(self) -> Value:
        return self.radius if self.end_radius is None else self.end_radius

    @property
    def crown(self) -> Value:
        return self.radius if self.crown_radius is None else self.crown_radius

    @property
    def crown_angle(self) -> Value:
        """Half-angle of a dome's spherical part."""
        return np.arcsin((self.radius - self.knuckle_radius) / (self.crown - self.knuckle_radius))

    @property
    def slope(self) -> Value:
        """Half-angle of a cone, positive where it widens."""
        return np.arctan2(self.far_radius - self.radius, self.length)

    @property
    def end_bay(self) -> Value:
        if self.frames is None:
            return self.length
        return (self.length - (self.frames.count - 1) * self.frames.spacing) / 2

    def frame_positions(self) -> list[float]:
        """Axial distances from the segment's start."""
        if self.frames is None:
            return []
        return [self.end_bay + index * self.frames.spacing for index in range(self.frames.count)]
