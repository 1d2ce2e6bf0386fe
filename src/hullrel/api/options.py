"""The options that every analysis takes, and the checks on arguments. It imports nothing heavy."""

from collections.abc import Callable
from numbers import Integral, Real
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, TypedDict, get_args

from hullrel.errors import InputError

if TYPE_CHECKING:
    from hullrel.orchestrator.runs.progress import Status

AnyPath = str | PathLike[str]
Analysis = Literal["collapse", "buckling", "static"]
Elements = Literal["solid", "shell"]
Cells = Literal["section", "shell", "solid"]
Ends = Literal["simple", "held", "clamped"]
UnitSystem = Literal["si", "imperial"]
# A pf of about 5e-198. Not far beyond it, a float can hold no pf at all.
HIGHEST_TARGET = 30
MOST_JOBS = 1024


class Options(TypedDict, total=False):
    """Where and how a command works. None of these changes a result."""

    # The folder for results and the run store; "runs" by default.
    out: AnyPath
    # FE runs at a time; by default one for each core.
    jobs: int | None
    # The address of a Dask scheduler, or a .toml file that describes a batch queue.
    scheduler: str | None
    # Solve again the stored runs that failed.
    retry_failed: bool
    # What tables and figures show. The result itself is always in mm and MPa.
    units: UnitSystem
    # False writes no report, and no JSON or table beside it.
    report: bool
    # Is called whenever the work moves on.
    progress: Callable[["Status"], None]


def check_choice(name: str, value: object, choices: Any) -> None:
    """`choices` is a Literal type."""
    if value not in get_args(choices):
        listed = ", ".join(f'"{choice}"' for choice in get_args(choices))
        raise InputError(f"{name}: {value!r} is unknown; choose from {listed}")


def check_count(name: str, value: object, most: int) -> None:
    """None stands for the default."""
    if value is not None and not (isinstance(value, Integral) and 1 <= int(value) <= most):
        raise InputError(f"{name}: {value!r} will not do; give a whole number from 1 to {most}")


def check_target(beta: object) -> None:
    """None stands for no target."""
    if beta is not None and not (isinstance(beta, Real) and 0 < float(beta) <= HIGHEST_TARGET):
        raise InputError(
            f"target_beta: {beta!r} will not do; give a number above 0, "
            f"and at most {HIGHEST_TARGET}"
        )


def check_options(options: Options) -> None:
    for name in options:
        if name not in Options.__annotations__:
            known = ", ".join(Options.__annotations__)
            raise TypeError(f"unexpected keyword argument {name!r}; the common ones are {known}")
    check_count("jobs", options.get("jobs"), MOST_JOBS)
    check_choice("units", options.get("units", "si"), UnitSystem)
