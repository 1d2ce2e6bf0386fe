"""What a closed-form model is: a capacity, with its source, range and published uncertainty."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from hullrel.arrays import Value
from hullrel.formulas import ignored as inputs
from hullrel.formulas.part import Options, Part
from hullrel.formulas.ranges import borrowed_shape, long_bay, thin_wall
from hullrel.formulas.unsafe_map import unsafe_ratio
from hullrel.formulas.working.steps import Step, steps_of
from hullrel.formulas.working.terms import Term, step
from hullrel.hull import Imperfection, Segment
from hullrel.reliability.distributions import Distribution

__all__ = ["Mode", "Model", "Options", "Part", "Rule", "fixed"]

Mode = Literal[
    "collapse",
    "interframe collapse",
    "overall collapse",
    "tripping",
    "flat end yield",
    "buckling",
    "interframe buckling",
    "overall buckling",
    "dome buckling",
]
_NEEDS: dict[str, Callable[[Segment], bool]] = {
    "a cylinder or cone": lambda segment: segment.is_barrel,
    "frames": lambda segment: segment.is_barrel and segment.frames is not None,
    "a cylinder or cone without frames": lambda segment: segment.is_barrel and not segment.frames,
    "a cylinder without frames": lambda segment: segment.shape == "cylinder" and not segment.frames,
    "a dome": lambda segment: segment.is_dome,
    "a flat end": lambda segment: segment.is_plate,
}


@dataclass(frozen=True)
class Rule:
    """A design rule's allowable pressure in MPa by each criterion, and its limits that are broken.

    `unconfirmed` names the criteria that were not checked against a source. `unchecked` says what
    else the rule asks and cannot be judged here. With either, a hull can fail but cannot pass.
    """

    allowable: dict[str, Value]
    broken: list[str] = field(default_factory=list)
    unconfirmed: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()


def fixed(mean: float, cov: float) -> Callable[[Part], Distribution]:
    return lambda _: Distribution.with_cov(mean, cov)


@dataclass(frozen=True, kw_only=True)
class Model:
    """One form of a named model. No two forms of a name apply to the same segment."""

    name: str
    # The model and its range, in words.
    title: str
    range: str = "R/t from 10"
    mode: Mode
    source: str
    edition: str = ""
    # The model that follows the rule's present edition, if this one does not.
    newer: str = ""
    # The equations that were written down as commonly quoted, with no source to check them by.
    unconfirmed: str = ""
    needs: str
    # Shapes beyond cylinders, hemispheres and spheres, for which the source itself gives a method.
    covers: tuple[str, ...] = ()
    options: tuple[str, ...] = ()
    # In MPa, for one hull or for arrays of samples.
    capacity: Callable[[Part], Value]
    # The rest are asked at the mean values only.
    factor: Callable[[Part], Distribution | None] = lambda _: None
    variables: Callable[[Part], dict[str, Distribution]] = lambda _: {}
    rule: Callable[[Part], Rule] | None = None
    # The elastic buckling pressure behind an inelastic capacity, to compare with an eigenvalue.
    elastic: Callable[[Part], Value] | None = None
    range_faults: Callable[[Part], list[str]] = thin_wall
    # What the model takes for granted about this hull, each as a clause such as "takes ... as ...".
    assumes: Callable[[Part], list[str]] = lambda _: []
    reads: Callable[[Part], set[inputs.Input]] = lambda _: set()
    counts: Callable[[Part], list[Imperfection]] = lambda _: []
    # For a model whose edition, or whether its equations are confirmed, depends on the hull.
    edition_for: Callable[[Part], str] | None = None
    confirmed_for: Callable[[Part], bool] = lambda _: False
    # For a model whose factor depends on how the hull fails: see `branches`.
    split: Callable[["Model", Part], dict[str, "Model"]] | None = None

    def applies(self, segment: Segment) -> bool:
        return _NEEDS[self.needs](segment)

    def branches(self, part: Part) -> dict[str, "Model"]:
        """The ways to fail that have a factor of their own, by label, weakest first.

        The least of their capacities is this model's. Most models are one branch, labelled "".
        """
        return self.split(self, part) if self.split else {"": self}

    def edition_of(self, part: Part) -> str:
        return self.edition_for(part) if self.edition_for else self.edition

    def unconfirmed_for(self, part: Part) -> str:
        return "" if self.confirmed_for(part) else self.unconfirmed

    def out_of_range(self, part: Part) -> list[str]:
        return self.range_faults(part) + borrowed_shape(part, self.covers) + long_bay(part)

    def ignored(self, part: Part) -> list[str]:
        """A sentence for each input of the study that has no effect on the capacity."""
        phrases = inputs.ignored(part, self.reads(part), self.counts(part))
        return [f"the model takes no notice of {phrase}" for phrase in phrases]

    def assumed(self, part: Part) -> list[str]:
        return [f"the model {clause}" for clause in self.assumes(part)]

    def unsafe(self, part: Part) -> float | None:
        """The model over FE on hulls like this, if it is in range and over 10 % too high there."""
        return None if self.out_of_range(part) else unsafe_ratio(self.name, part)

    def cautions(self, part: Part) -> list[str]:
        """All that must be said wherever this model's capacity is used, as sentences."""
        said = []
        if faults := self.out_of_range(part):
            said.append(f"the model is used outside its range: {'; '.join(faults)}")
        if ratio := self.unsafe(part):
            elastic = "buckling" in self.mode or self.elastic
            what = "elastic buckling pressure" if elastic else "collapse pressure as welded"
            said.append(
                f"the model is unsafe for hulls like this one: with no model factor it gives up to "
                f"{ratio:.2f} times their {what} by FE"
            )
        if unconfirmed := self.unconfirmed_for(part):
            said.append(f"the model is unconfirmed: no source was at hand to check {unconfirmed}")
            if self.factor(part):
                said.append(
                    "the model's default factor is an assumption: Cerik, Shin and Cho (2013) give "
                    "it for a formula of this name, and do not print that formula"
                )
        if self.newer:
            said.append(
                f"the model is an old edition ({self.edition}); a newer rule is `{self.newer}`"
            )
        return said + self.ignored(part) + self.assumed(part)

    def working(self, part: Part) -> list[Step]:
        """The steps to the capacity and to a rule's allowable pressures, at the mean values."""
        traced = replace(part, traced=True)
        with np.errstate(all="ignore"):
            results = [_as_result("p", self.capacity(traced), "the model's pressure")]
            allowable = self.rule(traced).allowable if self.rule else {}
        results += [
            _as_result(f"p_{criterion.replace(' ', '_')}", pressure, f"allowable, by {criterion}")
            for criterion, pressure in allowable.items()
        ]
        return steps_of(results)


def _as_result(symbol: str, pressure: Term, meaning: str) -> Value:
    return step(symbol, pressure, meaning, "MPa")
