"""A hull's capacity: its load path, checked for stability at the end."""

from contextlib import suppress

from hullrel.errors import AnalysisError
from hullrel.meshing.resolution import Resolution
from hullrel.solvers.builtin.collapse.newton import revisit
from hullrel.solvers.builtin.collapse.nonlinear import NonlinearHull
from hullrel.solvers.builtin.collapse.path import End, Gauge, Path
from hullrel.solvers.builtin.collapse.stability import unstable_mixture


def walk(
    hull: NonlinearHull, resolution: Resolution, limit: float, gauge: Gauge | None = None
) -> End:
    """Load the hull until it gives way, or its plating has deflected by `limit`, in mm.

    A path that stalls or ends unstable has left the true one, and is walked again, warily.
    """
    highest = max(8, int(1.5 * resolution.lobes) + 4)
    with suppress(AnalysisError):
        end = Path(hull, highest, limit, gauge=gauge).follow()
        revisit(hull, end.point.state)
        if not unstable_mixture(hull, highest):
            return end
    return Path(hull, highest, limit, wary=True, gauge=gauge).follow()


def bifurcation_warning(end: End) -> str:
    peak = f"; the path that ignores it peaks at {end.peak:.4g} MPa" if end.peak else ""
    return (
        f"the hull bifurcates into a shape that its imperfections do not have{peak}. "
        "Such an imperfection may lower it"
    )
