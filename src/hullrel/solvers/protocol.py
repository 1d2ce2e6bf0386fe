"""What a solver is given, and what it returns."""

from dataclasses import dataclass, field
from typing import Literal, Protocol, runtime_checkable

from hullrel.hull import Hull
from hullrel.meshing.resolution import Resolution

Analysis = Literal["static", "buckling", "collapse"]
Elements = Literal["solid", "shell"]


@dataclass(frozen=True, kw_only=True)
class Case:
    """All that determines one run, but for the solver."""

    hull: Hull
    analysis: Analysis
    resolution: Resolution
    # The load of a static analysis.
    pressure: float | None = None
    # A collapse analysis ends early if the plating deflects this far.
    deflection_limit: float | None = None
    elements: Elements = "solid"
    # A buckling analysis also looks for the overall mode, where modes of other kinds lie below it.
    every_mode: bool = False
    # In seconds. It does not change a result, so it is no part of a run's key.
    time_limit: float = 3600.0
    # The outcome should have its picture, for a report. This too is no part of the key.
    picture: bool = False


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """A pressure, or the reason why there is none. Every field is JSON data, in mm and MPa."""

    pressure: float | None = None
    reason: str | None = None
    waves: int | None = None
    mode: str | None = None
    location: str | None = None
    # "peak", "bifurcation", "deflection limit" or "strain limit".
    ended_by: str | None = None
    # The top of the load path, which a bifurcation may come before.
    peak_pressure: float | None = None
    # Normal to the plating, where that is not a cylinder.
    max_radial_displacement: float | None = None
    max_stress: float | None = None
    by_waves: dict[str, float] = field(default_factory=dict)
    by_mode: dict[str, dict[str, float]] = field(default_factory=dict)
    # Rows of pressure, largest deflection and largest plastic strain.
    path: list[list[float]] = field(default_factory=list)
    # "arc" and "along": the worst meridian's outward deflection.
    # "around": that of the worst circle, over 360 degrees.
    shape: dict[str, list[float]] = field(default_factory=dict)
    # For the report's 3D view, where the case asks for it: see picture.py.
    picture: str | None = field(default=None, repr=False)
    warnings: list[str] = field(default_factory=list)
    seconds: float = 0.0
    # The text of a failed run's deck and log, by file name, for the coordinator to keep.
    files: dict[str, str] = field(default_factory=dict)

    @property
    def ok(self) -> bool:
        return self.pressure is not None


def out_of_time(seconds: float) -> str:
    """The reason of a run that its time limit cut short. A higher limit solves it again."""
    return f"it ran past the time limit of {seconds:g} s; raise `time_limit` under [analysis]"


@runtime_checkable
class Solver(Protocol):
    """A solver is pickled to its workers. Whatever it raises is the failure of that case alone.

    An InputError, as for a missing licence, stops the command instead, and nothing is stored.
    """

    @property
    def name(self) -> str: ...

    def version(self) -> str:
        """Changes whenever results may. Raises InputError if the solver is not installed."""
        ...

    def solve(self, case: Case) -> Outcome: ...
