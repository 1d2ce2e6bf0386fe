"""From the [hull] table and one set of values to segments of plating."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from hullrel.arrays import Value, Values
from hullrel.errors import InputError
from hullrel.hull import Frames, Profile, Segment
from hullrel.hull.geometry import frame_count
from hullrel.hull.shapes import SHAPES
from hullrel.inputs import limits
from hullrel.inputs.quantities import Parameter
from hullrel.reliability.distributions import Distribution
from hullrel.study.schema.hull import HullSpec, PlatingSpec, ProfileSpec

# Each way to give a radius, with the distance from that surface out to the middle one, in thicknesses.
SURFACES = {"radius": 0.0, "inner_radius": 0.5, "outer_radius": -0.5}
_DOME = "dome"
_DIMENSIONS = ("web_height", "web_thickness", "flange_width", "flange_thickness")


def plating_specs(hull: HullSpec) -> dict[str, PlatingSpec]:
    """By the path of each."""
    if not hull.segment:
        return {"hull": hull}
    if stray := sorted(hull.model_fields_set - {"segment", "ends"}):
        raise InputError(
            f"hull.{stray[0]}: a hull of segments has this in each of them; move it under [[hull.segment]]"
        )
    return {f"hull.segment.{index}": table for index, table in enumerate(hull.segment)}


def _check_keys(key: str, table: PlatingSpec, place: int, count: int) -> None:
    form = SHAPES[table.shape]
    needed, allowed = set(form.needs), {*form.allows, "material"}
    given = {name for name in table.model_fields_set if getattr(table, name) is not None}
    if missing := sorted((needed | {"thickness"}) - given):
        raise InputError(f"{key}.{missing[0]}: it is missing, and a {table.shape} needs it; add it")
    if stray := sorted(
        given - needed - allowed - {"shape", "thickness", "ends", "bulkhead", "segment", *SURFACES}
    ):
        raise InputError(
            f"{key}.{stray[0]}: a {table.shape} has no such thing; remove it, or change `shape`"
        )
    if len(radii := sorted(given & {*SURFACES, "half_angle"})) > 1:
        raise InputError(
            f"{key}.{radii[1]}: `{radii[0]}` fixes the radius of the "
            f"{'rim' if form.family == _DOME else 'plating'} too; keep one"
        )
    if form.family == _DOME and 0 < place < count - 1:
        raise InputError(
            f"{key}.shape: a dome closes the hull; make it the first segment or the last"
        )
    for name in {"deep_frame", "bulkhead"} & given:
        if place == count - 1 and getattr(table, name):
            raise InputError(
                f"{key}.{name}: it stands at the joint with the next segment, and there is none; use `ends`"
            )
    for name in {"frames", "deep_frame"} & given:
        profile = getattr(table, name)
        if bool(profile.flange_width) != bool(profile.flange_thickness):
            absent = "flange_thickness" if profile.flange_width else "flange_width"
            raise InputError(
                f"{key}.{name}.{absent}: a flange needs both its sizes; add it, or omit both for a flat bar"
            )


def _profile(key: str, table: ProfileSpec, values: Values) -> dict[str, Value]:
    return {"side": table.side} | {name: values[f"{key}.{name}"] for name in _DIMENSIONS}


@dataclass(frozen=True)
class Plating:
    """The hull's layout, which every sample keeps: its frame counts, and which radii are one and the same."""

    specs: dict[str, PlatingSpec]
    counts: dict[str, int]
    # For each radius at a joint that follows another: the path of that one, and the step between them at the means.
    follows: dict[str, tuple[str, float]]

    @classmethod
    def of(cls, hull: HullSpec, parameters: Mapping[str, Parameter], means: Values) -> "Plating":
        tables, counts = plating_specs(hull), {}
        for place, (key, table) in enumerate(tables.items()):
            _check_keys(key, table, place, len(tables))
            if table.frames:
                counts[key] = table.frames.count or _count(
                    key, means[f"{key}.length"], means[f"{key}.frames.spacing"]
                )
        plating = cls(tables, counts, {})
        for joined in plating._joined_radii():
            plating._tie(joined, parameters, means)
        return plating

    def _radius_path(self, key: str) -> str:
        given = (
            name for name in (*SURFACES, "half_angle") if getattr(self.specs[key], name) is not None
        )
        return f"{key}.{next(given, 'radius')}"

    def _joined_radii(self) -> list[list[str]]:
        groups: list[list[str]] = [[]]
        for key, table in self.specs.items():
            groups[-1].append(self._radius_path(key))
            if table.shape == "cone":
                groups.append([f"{key}.end_radius"])
        return groups

    def _tie(self, joined: list[str], parameters: Mapping[str, Parameter], means: Values) -> None:
        given = [path for path in joined if path in parameters]
        if not given:
            raise InputError(
                f"{joined[0]}: it is missing; give one of radius, inner_radius and outer_radius"
            )
        leader = next(
            (path for path in given if isinstance(parameters[path], Distribution)), given[0]
        )
        wall = max(means[f"{path.rpartition('.')[0]}.thickness"] for path in joined)
        steps = {
            path: self._middle(path, means) - self._middle(leader, means) if path in given else 0.0
            for path in joined
        }
        for path, step in steps.items():
            if abs(step) > wall / 2 > 0:
                raise InputError(
                    f"{path}: it is {abs(step):.4g} mm off {leader}, which it must meet; omit it, "
                    "or join them by a cone"
                )
            if path != leader:
                self.follows[path] = leader, step

    def _middle(self, path: str, values: Values) -> Value:
        """A radius at the mid-surface. All of a segment's radii are measured on the surface that its `radius` is."""
        if path in self.follows:
            leader, step = self.follows[path]
            return self._middle(leader, values) + step
        key, _, name = path.rpartition(".")
        if name == "half_angle":
            angle = values[path]
            return values[f"{key}.crown_radius"] * np.sin(np.radians(angle)) * (angle <= 90)
        return (
            values[path]
            + SURFACES.get(self._radius_path(key).rpartition(".")[2], 0.0)
            * values[f"{key}.thickness"]
        )

    def segments(self, values: Values) -> tuple[Segment, ...]:
        return tuple(self._segment(key, table, values) for key, table in self.specs.items())

    def _segment(self, key: str, table: PlatingSpec, values: Values) -> Segment:
        radii = {
            name: self._middle(f"{key}.{name}", values)
            for name in ("end_radius", "crown_radius", "knuckle_radius")
            if f"{key}.{name}" in values
        }
        frames = (
            None
            if table.frames is None
            else Frames(
                spacing=values[f"{key}.frames.spacing"],
                count=self.counts[key],
                **_profile(f"{key}.frames", table.frames, values),
            )
        )
        deep = getattr(table, "deep_frame", None)
        return Segment(
            shape=table.shape,
            radius=self._middle(self._radius_path(key), values),
            thickness=values[f"{key}.thickness"],
            length=values.get(f"{key}.length", 0.0),
            frames=frames,
            deep_frame=deep and Profile(**_profile(f"{key}.deep_frame", deep, values)),
            bulkhead=getattr(table, "bulkhead", False),
            **radii,
        )


def _count(key: str, length: float, spacing: float) -> int:
    if length <= 0 or spacing <= 0:
        return 1  # The clearances refuse it.
    if length / spacing > limits.FRAMES + 1:
        raise InputError(
            f"{key}.frames.spacing: it gives more than the limit of {limits.FRAMES} frames; check its unit"
        )
    if (count := frame_count(length, spacing)) < 1:
        raise InputError(
            f"{key}.frames.spacing: it leaves no frame in a length of {length:g} mm; check both units, "
            "or omit the frames"
        )
    return count


def stretched(sample: Segment, mean: Segment, *, by_spacing: bool) -> Segment:
    """The sample with the mean hull's ratio of end bay to pitch, so that the FE capacity stays smooth."""
    if sample.frames is None or mean.frames is None:
        return sample
    if by_spacing:
        return replace(sample, length=mean.length * (sample.frames.spacing / mean.frames.spacing))
    return replace(
        sample,
        frames=replace(sample.frames, spacing=mean.frames.spacing * (sample.length / mean.length)),
    )
