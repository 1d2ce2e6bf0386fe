"""Solvers by name: those that ship, and those that packages register under `hullrel.solvers`."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points

from hullrel.errors import InputError, suggest
from hullrel.solvers.protocol import Solver

GROUP = "hullrel.solvers"
_SHIPPED = {
    "builtin": "hullrel.solvers.builtin:Builtin",
    "calculix": "hullrel.solvers.calculix:Calculix",
    "abaqus": "hullrel.solvers.abaqus:Abaqus",
}


@cache
def available() -> dict[str, EntryPoint]:
    plugged = {point.name.lower(): point for point in entry_points(group=GROUP)}
    return plugged | {name: EntryPoint(name, target, GROUP) for name, target in _SHIPPED.items()}


def is_shipped(solver: Solver) -> bool:
    """Whether it is one of hullrel's own, and no plug-in."""
    kind = type(solver)
    return f"{kind.__module__}:{kind.__name__}" in _SHIPPED.values()


def find_solver(name: str) -> Solver:
    """Raises InputError for a name that is unknown, or a plug-in that is broken."""
    if (point := available().get(name.strip().lower())) is None:
        raise InputError(f'solver: "{name}" is unknown; {suggest(name, available())}')
    try:
        solver = point.load()()
    except Exception as error:  # A plug-in may raise anything.
        raise InputError(
            f'solver: the plug-in "{name}" cannot be loaded ({error}); reinstall it'
        ) from None
    if not isinstance(solver, Solver):
        raise InputError(
            f'solver: the plug-in "{name}" is not a solver; '
            "give it `name`, `version()` and `solve(case)`"
        )
    return solver
