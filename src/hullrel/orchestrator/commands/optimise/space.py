"""The hulls that an optimisation may choose from, and the limits of fabrication on them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, cast

import numpy as np

from hullrel.arrays import Array
from hullrel.hull.mass import mass
from hullrel.study.schema.commands import OptimiseSpec
from hullrel.study.study import Study
from hullrel.study.variants import Bounds, ranges


class Choice(NamedTuple):
    """A separate stretch that a variable may lie in. For a spacing, it fixes the frames' number."""

    lower: float
    upper: float
    frames: int | None = None


@dataclass(frozen=True)
class DesignSpace:
    study: Study
    spec: OptimiseSpec
    bounds: dict[str, Bounds]
    # Keep the study's ratio of end bay to pitch, as an FE capacity would jump with it.
    keep_end_bays: bool

    @classmethod
    def of(cls, study: Study, *, keep_end_bays: bool) -> "DesignSpace":
        if study.spec.optimise is None or not study.spec.optimise.vary:
            raise study.error(
                "optimise.vary",
                'it is missing; add bounds such as "hull.thickness" = { lower = 15, upper = 40 }',
            )
        bounds = {}
        for path, given in ranges(study, "optimise.vary", study.spec.optimise.vary).items():
            if (
                not isinstance(given, Bounds)
                or given.lower <= 0
                or path not in study.means
                or not path.startswith(("hull.", "material."))
            ):
                raise study.error(
                    f"optimise.vary.{path}",
                    "give positive bounds, { lower = ..., upper = ... }, "
                    "on a number that the hull or its material has",
                )
            bounds[path] = given
        space = cls(study, study.spec.optimise, bounds, keep_end_bays)
        for path in space.discrete:
            if not space.choices(path, {}):
                raise study.error(
                    f"optimise.vary.{path}",
                    "no stock thickness, or whole number of frames, lies within these bounds; "
                    "widen them",
                )
        return space

    @property
    def discrete(self) -> list[str]:
        """The paths that cannot take every value: spacings, and thicknesses from stock."""
        stocked = bool(self.spec.stock_thicknesses)
        return [
            path
            for path in self.bounds
            if path.endswith(".frames.spacing") or (stocked and path.endswith("thickness"))
        ]

    def _end_bays(self, key: str) -> float:
        """The length that the two end bays take, in pitches, less one."""
        means = self.study.means
        return (
            means[f"{key}.length"] / means[f"{key}.frames.spacing"]
            - self.study.builder.plating.counts[key]
            if self.keep_end_bays
            else 1.0
        )

    def choices(self, path: str, design: Mapping[str, float]) -> list[Choice]:
        bounds = self.bounds[path]
        if not path.endswith(".frames.spacing"):
            return [
                Choice(size, size)
                for size in self.spec.stock_thicknesses
                if bounds.lower <= size <= bounds.upper
            ]
        key = path.removesuffix(".frames.spacing")
        length, ends = (
            design.get(f"{key}.length", self.study.means[f"{key}.length"]),
            self._end_bays(key),
        )
        stretches = (
            Choice(
                max(length / (count + ends), bounds.lower),
                min(length / (count + (ends if self.keep_end_bays else 0.02)), bounds.upper),
                count,
            )
            for count in range(
                max(1, math.floor(length / bounds.upper) - 2),
                min(math.ceil(length / bounds.lower), 1000) + 1,
            )
        )
        return [choice for choice in stretches if choice.lower <= choice.upper]

    def nearest(self, path: str, design: Mapping[str, float]) -> Choice:
        return min(self.choices(path, design), key=lambda choice: abs(choice.lower - design[path]))

    def counts(self, design: Mapping[str, float], fixed: Mapping[str, Choice]) -> dict[str, float]:
        """Frames on each segment whose spacing varies.

        The number is as chosen, or else a fraction that is smooth in the spacing.
        """
        keys = {
            path: path.removesuffix(".frames.spacing")
            for path in design
            if path.endswith(".frames.spacing")
        }
        means = {**self.study.means, **design}
        return {
            key: (path in fixed and fixed[path].frames)
            or means[f"{key}.length"] / design[path] - self._end_bays(key)
            for path, key in keys.items()
        }

    def study_at(self, design: Mapping[str, float], counts: Mapping[str, float]) -> Study:
        return self.study.varied(
            {
                **design,
                **{
                    f"{key}.frames.count": max(1, round(count - 0.3))
                    for key, count in counts.items()
                },
            }
        )

    def mass(self, design: Mapping[str, float], counts: Mapping[str, float]) -> float:
        builder = self.study.builder
        hull = builder.hull(design)
        segments = (
            replace(segment, frames=replace(segment.frames, count=cast(int, counts[key])))
            if segment.frames and key in counts
            else segment
            for key, segment in zip(builder.plating.specs, hull.segments, strict=True)
        )
        return mass(replace(hull, segments=tuple(segments)), self.study.builder.densities())

    def _limits(self, design: Mapping[str, float]) -> Iterator[tuple[str, float]]:
        spec, builder = self.spec, self.study.builder
        for key, segment in zip(builder.plating.specs, builder.hull(design).segments, strict=True):
            if frames := segment.frames:
                uppers = {
                    "max_frame_depth": frames.depth,
                    "max_web_slenderness": frames.web_height / frames.web_thickness,
                    "max_flange_slenderness": frames.flange_slenderness,
                }
                yield from (
                    (f"{key}: {name}", 1 - value / most)
                    for name, value in uppers.items()
                    if (most := getattr(spec, name))
                )
                yield (
                    f"{key}: min_frame_gap",
                    (frames.spacing - frames.width - (spec.min_frame_gap or 0.2 * frames.spacing))
                    / frames.spacing,
                )
                if frames.flanged:
                    yield (
                        f"{key}: a flange wider than its web",
                        1 - 1.5 * frames.web_thickness / frames.flange_width,
                    )

    def limits(self, design: Mapping[str, float]) -> dict[str, float]:
        """The room that each limit of fabrication leaves, as a share: negative where broken."""
        return dict(self._limits(design))

    def design(self, shares: Array) -> dict[str, float]:
        return {
            path: float(bounds.lower + share * (bounds.upper - bounds.lower))
            for (path, bounds), share in zip(self.bounds.items(), shares, strict=True)
        }

    def shares(self, design: Mapping[str, float]) -> Array:
        return np.array(
            [
                (design[path] - bounds.lower) / (bounds.upper - bounds.lower)
                for path, bounds in self.bounds.items()
            ]
        )
