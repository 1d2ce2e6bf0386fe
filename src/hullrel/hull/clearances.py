"""What must be positive for a hull to exist."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hullrel.arrays import Value
from hullrel.hull.geometry import Profile, Segment
from hullrel.hull.model import Hull


class Clearance(NamedTuple):
    key: str
    room: Value
    cause: str
    cure: str


def _positive(key: str, value: Value) -> Clearance:
    return Clearance(key, value, "it is zero or negative", "give a positive value")


def _profile(key: str, profile: Profile, segment: Segment) -> Iterator[Clearance]:
    names = ["web_height", "web_thickness"] + ["flange_width", "flange_thickness"] * profile.flanged
    yield from (_positive(f"{key}.{name}", getattr(profile, name)) for name in names)
    if profile.flanged:
        overhang = profile.flange_width - profile.web_thickness
        cure = "widen it, or omit the flange for a flat bar"
        yield Clearance(
            f"{key}.flange_width", overhang, "the flange is no wider than the web", cure
        )
    if profile.side == "inside":
        bore = np.minimum(segment.radius, segment.far_radius) - segment.thickness / 2
        yield Clearance(
            f"{key}.web_height",
            bore - profile.depth,
            "the frame reaches the axis",
            "make it shallower",
        )
    if segment.shape == "cone":
        room = profile.web_height - profile.width / 2 * np.abs(np.tan(segment.slope))
        yield Clearance(
            f"{key}.web_height", room, "the frame cuts into the cone's plating", "deepen the web"
        )


def _segment(key: str, segment: Segment) -> Iterator[Clearance]:
    yield _positive(f"{key}.thickness", segment.thickness)
    yield _positive(f"{key}.radius", segment.radius)
    least = np.minimum(segment.radius, segment.far_radius)
    cure = 'check both units: a bare number is in mm, and metres are written "3.1 m"'
    yield Clearance(
        f"{key}.thickness", least - segment.thickness, "the wall is thicker than the radius", cure
    )
    if not segment.is_dome:
        yield _positive(f"{key}.length", segment.length)
        yield Clearance(
            f"{key}.length",
            segment.length - segment.thickness / 2,
            "it is shorter than the wall",
            cure,
        )
    if segment.crown_radius is not None:
        room = segment.crown_radius * (1 + 1e-12) - segment.radius
        yield Clearance(
            f"{key}.crown_radius", room, "the crown's radius is less than the rim's", "enlarge it"
        )
    if segment.shape == "torisphere":
        room = np.minimum(
            segment.radius - segment.knuckle_radius, segment.knuckle_radius - segment.thickness
        )
        cause = "it is not between the thickness and the rim's radius"
        yield Clearance(f"{key}.knuckle_radius", room, cause, "give one between them")
        room = segment.crown_radius - segment.radius
        yield Clearance(
            f"{key}.crown_radius", room, "it leaves no room for a knuckle", "enlarge it"
        )
    if frames := segment.frames:
        yield _positive(f"{key}.frames.spacing", frames.spacing)
        yield from _profile(f"{key}.frames", frames, segment)
        part = "flange_width" if frames.flanged else "web_thickness"
        cause = "it is wider than the pitch of the frames"
        yield Clearance(
            f"{key}.frames.{part}",
            frames.spacing - frames.width,
            cause,
            "narrow it, or widen the spacing",
        )
    if segment.deep_frame:
        yield from _profile(f"{key}.deep_frame", segment.deep_frame, segment)


def _key(hull: Hull, index: int) -> str:
    return "hull" if len(hull.segments) == 1 else f"hull.segment.{index}"


def clearances(hull: Hull) -> Iterator[Clearance]:
    """Those that hold for formulas and finite elements alike, in the order in which to report them."""
    for index, segment in enumerate(hull.segments):
        yield from _segment(_key(hull, index), segment)
    material = hull.material
    for name in ("youngs_modulus", "yield_stress", "frame_yield_stress"):
        yield _positive(f"material.{name}", getattr(material, name))
    room = np.minimum(0.5 - material.poisson_ratio, material.poisson_ratio + 1e-9)
    yield Clearance(
        "material.poisson_ratio", room, "it is not from 0 to below 0.5", "steel has 0.3"
    )


def end_bay_clearances(hull: Hull) -> Iterator[Clearance]:
    """Those of the frames' places, which only a meshed hull has."""
    for index, segment in enumerate(hull.segments):
        if segment.frames:
            cause = "the frames do not fit in the length"
            room = segment.end_bay - segment.frames.web_thickness
            yield Clearance(
                f"{_key(hull, index)}.frames.count",
                room,
                cause,
                "use fewer frames, or a longer hull",
            )
