"""From values by path to a hull."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from hullrel.arrays import Value, Values
from hullrel.errors import InputError
from hullrel.hull import Hull, Imperfection
from hullrel.hull.clearances import Clearance, clearances, end_bay_clearances
from hullrel.hull.fit import fits
from hullrel.hull.meridian import meridian
from hullrel.inputs.quantities import Parameter, mean_of
from hullrel.reliability.distributions import Distribution
from hullrel.study.building.fabrication import Fabrication
from hullrel.study.building.hull_keys import checked_ends
from hullrel.study.building.imperfections import (
    check_imperfection,
    imperfections,
    residual_stress,
    spectrum_variables,
    survey_of,
)
from hullrel.study.building.material import Materials
from hullrel.study.building.seats import seat_notes
from hullrel.study.building.segments import Plating, stretched
from hullrel.study.building.survey import Survey
from hullrel.study.schema.file import StudyFile

# How the paths begin that describe the hull itself, and not its load or a model.
AS_BUILT = ("hull.", "material.", "imperfection.", "fabrication.")


class HullBuilder:
    """Makes a study's hull for any values of its variables, which are named by their paths.

    `parameters` are the study's, with those of any spectrum and of [fabrication] added, and with no
    scatter in a radius that follows another.
    """

    def __init__(self, spec: StudyFile, parameters: Mapping[str, Parameter], folder: Path) -> None:
        assert spec.hull is not None
        self._spec = spec
        self.parameters = dict(parameters)
        means = {path: mean_of(parameter) for path, parameter in parameters.items()}
        self.materials = Materials(spec, means)
        with np.errstate(all="ignore"):
            self.plating = Plating.of(spec.hull, parameters, means)
        self.notes = self.plating.notes
        self._fix_following_radii(means)
        self._segments = self.materials.assigned(self.plating.segments(means), means)
        bare = Hull(segments=self._segments, material=self.materials.main.at(means))
        self.refuse(clearances(bare))
        self.refuse(fits(bare))
        self.notes += seat_notes(bare)
        self._ends = checked_ends(bare, spec.hull.ends)
        self._tables = {
            f"imperfection.{index}": table for index, table in enumerate(spec.imperfection)
        }
        self._surveys: dict[str, Survey] = {}
        self._read_imperfections(bare, folder)
        self.fabrication: Fabrication | None = None
        if spec.fabrication:
            held = replace(bare, ends=self._ends)
            own = self._own_shapes({path: mean_of(each) for path, each in self.parameters.items()})
            self.fabrication = Fabrication.of(
                spec.fabrication, held, spec.imperfection, spec.residual_stress, own
            )
            self.parameters |= self.fabrication.parameters
            self.notes += self.fabrication.notes
        self.means = {path: mean_of(parameter) for path, parameter in self.parameters.items()}
        self.refuse(self.clearances({}))

    def _fix_following_radii(self, means: Values) -> None:
        for path, (leader, _) in self.plating.follows.items():
            if self._random(path):
                self.parameters[path] = means[path]
                self.notes.append(
                    f"{path} follows {leader}, which it must meet, so its own scatter is not used"
                )

    def _read_imperfections(self, bare: Hull, folder: Path) -> None:
        for key, table in self._tables.items():
            check_imperfection(key, table, bare)
            self.parameters |= spectrum_variables(key, table, bare.radius)
            if table.kind == "survey":
                length = float(meridian(bare)[-1].end[1])
                self._surveys[key] = survey_of(key, table, folder, length)
                self.notes.append(self._surveys[key].note)

    def hull(self, values: Values) -> Hull:
        """Paths that are left out keep their means."""
        return self._built(values) if values else self._mean_hull

    @cached_property
    def _mean_hull(self) -> Hull:
        return self._built({})

    def _own_shapes(self, values: Values) -> tuple[Imperfection, ...]:
        outward = next((segment.frames.outward for segment in self._segments if segment.frames), -1)
        shapes = (
            imperfections(key, table, self._surveys.get(key), outward, values)
            for key, table in self._tables.items()
        )
        return tuple(shape for group in shapes for shape in group)

    def _built(self, values: Values) -> Hull:
        values = {**self.means, **values}
        hull = Hull(
            segments=self.materials.assigned(self.plating.segments(values), values),
            material=self.materials.main.at(values),
            ends=self._ends,
            imperfections=self._own_shapes(values),
            residual=residual_stress(self._spec.residual_stress),
        )
        return self.fabrication.applied(hull, values) if self.fabrication else hull

    def densities(self) -> list[float]:
        """The mean of each segment, in kg/m3."""
        return [self.means[f"{key}.density"] for key in self.materials.keys]

    def _random(self, path: str) -> bool:
        return isinstance(self.parameters.get(path), Distribution)

    def fe_hull(self, values: Values) -> Hull:
        """As `hull`, but with the mean hull's layout of frames."""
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
            *(f"{key}.density" for key in self.materials.keys),
            *self.materials.unused(self.parameters),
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
        """All that must be positive for these values, which may be arrays of samples."""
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
        """The key that the user wrote, for one that a clearance names."""
        if "hull" not in self.plating.specs and not key.startswith("hull.segment"):
            key = key.replace("hull.", "hull.segment.0.", 1)
        parent, _, name = key.rpartition(".")
        table = self.plating.specs.get(parent)
        if table is None or key in self.parameters:
            return key
        if table.points:
            return f"{parent}.points"
        return self.plating.radii.path(parent) if name == "radius" else key

    def refuse(self, found: Iterator[Clearance]) -> None:
        """Raise InputError for the first that has no room."""
        with np.errstate(all="ignore"):
            for clearance in found:
                if not clearance.room > 0:
                    raise InputError(
                        f"{self.path_of(clearance.key)}: {clearance.cause}; {clearance.cure}"
                    )
