"""From values by path to a hull."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from hullrel.arrays import Value, Values
from hullrel.errors import InputError
from hullrel.hull import Hull, ResidualStress
from hullrel.hull.clearances import Clearance, clearances, end_bay_clearances
from hullrel.hull.meridian import meridian
from hullrel.hull.model import Ends
from hullrel.inputs.quantities import Parameter, mean_of
from hullrel.reliability.distributions import Distribution
from hullrel.study.building.imperfections import (
    check_imperfection,
    imperfections,
    spectrum_variables,
    survey_of,
)
from hullrel.study.building.material import MaterialBuilder
from hullrel.study.building.segments import Plating, stretched
from hullrel.study.building.survey import Survey
from hullrel.study.schema.file import StudyFile

# How the paths begin that describe the hull itself, and not its load or a model.
AS_BUILT = ("hull.", "material.", "imperfection.")


class HullBuilder:
    """`parameters` are the study's, with those of any spectrum added and any radius that follows another removed."""

    def __init__(self, spec: StudyFile, parameters: Mapping[str, Parameter], folder: Path) -> None:
        assert spec.hull is not None
        self._spec = spec
        self.parameters = dict(parameters)
        self.notes: list[str] = []
        means = {path: mean_of(parameter) for path, parameter in parameters.items()}
        self._material = MaterialBuilder("material", spec.material, means)
        with np.errstate(all="ignore"):
            self.plating = Plating.of(spec.hull, parameters, means)
        for path, (leader, _) in self.plating.follows.items():
            if isinstance(parameters.get(path), Distribution):
                self.parameters[path] = means[path]
                self.notes.append(
                    f"{path} follows {leader}, which it must meet, so its own scatter is not used"
                )
        self._segments = self.plating.segments(means)
        self._ends = self._checked_ends(spec.hull.ends)
        self._tables = {
            f"imperfection.{index}": table for index, table in enumerate(spec.imperfection)
        }
        self._surveys: dict[str, Survey] = {}
        bare = Hull(segments=self._segments, material=self._material.at(means))
        self.refuse(clearances(bare))
        for key, table in self._tables.items():
            check_imperfection(key, table, self._segments)
            self.parameters |= spectrum_variables(key, table, bare.radius)
            if table.kind == "survey":
                last = meridian(bare)[-1]
                self._surveys[key] = survey_of(
                    key, table, folder, float(last.point(last.length)[1])
                )
                self.notes.append(self._surveys[key].note)
        self.means = {path: mean_of(parameter) for path, parameter in self.parameters.items()}
        self.refuse(self.clearances(self.means))

    def _checked_ends(self, ends: Ends | None) -> Ends:
        first, *others = self._segments
        if others and first.is_dome and others[-1].is_dome and ends:
            raise InputError("hull.ends: domes close this hull at both ends; remove it")
        if ends == "free" and any(segment.shape != "cylinder" for segment in self._segments):
            raise InputError(
                'hull.ends: "free" ends carry no thrust, which only a cylinder can do without; choose another'
            )
        lone_dome = first.is_dome and not others
        if ends == "symmetric" and first.is_dome == self._segments[-1].is_dome and not lone_dome:
            raise InputError(
                'hull.ends: "symmetric" is a mirror plane at the one open end of a hull with a dome; choose another'
            )
        if lone_dome and first.shape == "cap" and ends is None:
            raise InputError(
                'hull.ends: a cap needs a support at its rim; give "clamped", "held" or "simple"'
            )
        return ends or ("symmetric" if lone_dome else "simple")

    def hull(self, values: Values) -> Hull:
        """Paths that are left out keep their means."""
        values, built = {**self.means, **values}, self._spec.residual_stress
        outward = next((segment.frames.outward for segment in self._segments if segment.frames), -1)
        shapes = (
            imperfections(key, table, self._surveys.get(key), outward, values)
            for key, table in self._tables.items()
        )
        return Hull(
            segments=self.plating.segments(values),
            material=self._material.at(values),
            ends=self._ends,
            imperfections=tuple(shape for group in shapes for shape in group),
            residual=ResidualStress(
                cold_bent_plating=built.cold_bent_plating,
                cold_bent_frames=built.cold_bent_frames,
                weld_zone=built.weld_zone or 0.0,
            ),
        )

    def _random(self, path: str) -> bool:
        return isinstance(self.parameters.get(path), Distribution)

    def fe_hull(self, values: Values) -> Hull:
        hull = self.hull(values)
        parts = zip(self.plating.specs, hull.segments, self._segments, strict=True)
        segments = (
            stretched(
                sample,
                mean,
                by_spacing=not self._random(f"{key}.length")
                or self._random(f"{key}.frames.spacing"),
            )
            for key, sample, mean in parts
        )
        return replace(hull, segments=tuple(segments))

    @property
    def fe_variables(self) -> list[str]:
        """The random variables that change a meshed hull."""
        idle = {
            "material.density",
            *(
                f"{key}.length"
                for key in self.plating.counts
                if self._random(f"{key}.frames.spacing")
            ),
        }
        return [
            path
            for path in self.parameters
            if self._random(path) and path not in idle and path.startswith(AS_BUILT)
        ]

    @property
    def stretch_notes(self) -> list[str]:
        notes = []
        for key, count in self.plating.counts.items():
            if drivers := [
                path for path in (f"{key}.frames.spacing", f"{key}.length") if self._random(path)
            ]:
                idle = f", so {drivers[1]} has no effect of its own" if drivers[1:] else ""
                notes.append(
                    f"every FE sample keeps {count} frames, and stretches with {drivers[0]}{idle}"
                )
        return notes

    def clearances(self, values: Values) -> Iterator[Clearance]:
        hull = self.hull(values)
        yield from clearances(hull)
        yield from end_bay_clearances(self.fe_hull(values))
        values = {**self.means, **values}
        for key, table in self._tables.items():
            if table.kind == "dimple":
                yield Clearance(
                    f"{key}.width",
                    values[f"{key}.width"],
                    "it is zero or negative",
                    "give a positive value",
                )

    def possible(self, hull: Hull) -> Value:
        """Whether each sample of a hull can exist."""
        result = np.True_
        for clearance in clearances(hull):
            result = result & (clearance.room > 0)
        return result

    def path_of(self, key: str) -> str:
        """The key that the user wrote, for one that names the mid-surface radius or the only segment."""
        key = (
            key
            if "hull" in self.plating.specs or key.startswith("hull.segment")
            else key.replace("hull.", "hull.segment.0.", 1)
        )
        stem = key.removesuffix("radius")
        return next(
            (
                path
                for path in (key, f"{stem}inner_radius", f"{stem}outer_radius", f"{stem}half_angle")
                if path in self.parameters
            ),
            key,
        )

    def refuse(self, found: Iterator[Clearance]) -> None:
        with np.errstate(all="ignore"):
            for clearance in found:
                if not clearance.room > 0:
                    raise InputError(
                        f"{self.path_of(clearance.key)}: {clearance.cause}; {clearance.cure}"
                    )
