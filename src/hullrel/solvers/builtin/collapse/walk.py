"""A hull's capacity: its load path, checked for stability, and any branch that leaves it."""

from contextlib import suppress
from dataclasses import replace

from hullrel.errors import AnalysisError
from hullrel.meshing.resolution import Resolution
from hullrel.solvers.builtin.collapse.bifurcation.branch import SEED, seeded_hulls
from hullrel.solvers.builtin.collapse.bifurcation.stability import unstable_mixture, way_down
from hullrel.solvers.builtin.collapse.newton import revisit
from hullrel.solvers.builtin.collapse.nonlinear import NonlinearHull, Tangent
from hullrel.solvers.builtin.collapse.path import AT_THE_PEAK, End, Gauge, Limits, Path
from hullrel.solvers.builtin.collapse.stepping import Point, Stepper


def _highest_wave(resolution: Resolution) -> int:
    """Well past that of the shortest likely buckle."""
    return max(8, int(1.5 * resolution.lobes) + 4)


def _is_stable(hull: NonlinearHull, point: Point, highest: int) -> bool:
    revisit(hull, point.state)
    if not point.flow:
        return not unstable_mixture(hull, highest, Tangent.ELASTIC)
    if way_down(hull, point.factor) is not None:
        return False
    return not unstable_mixture(hull, highest, Tangent.YIELDING)


def _checked(hull: NonlinearHull, limits: Limits) -> End:
    """Walk briskly, and test the last state in full.

    A path that stalls, or ends unstable, has left the true one unnoticed. It is walked again from
    a stable point, and then every state is tested in full.
    """
    stepper = Stepper(hull)
    resume = stepper.start(limits.deflection)
    path = Path(stepper, resume, limits)
    with suppress(AnalysisError):
        end = path.follow()
        if end.point is path.tested and not end.point.flow:
            return end
        if _is_stable(hull, end.point, limits.highest_wave):
            return end
        # The last point may lie just beyond the peak, or the bifurcation, that was found.
        if _is_stable(hull, end.before, limits.highest_wave):
            if end.before.pressure > (1 - AT_THE_PEAK) * end.pressure:
                return end
            resume = end.before
    stepper.wary = True
    return Path(stepper, resume, limits).follow()


def _seeded(hull: NonlinearHull, end: End, resolution: Resolution, limits: Limits) -> float | None:
    """What the hull bears with a seed of its bifurcation's mode. None if that path fails."""
    assert end.fork is not None
    bears = None
    try:
        for seeded in seeded_hulls(hull, end, resolution):
            bears = _checked(seeded, replace(limits, pressure=end.fork.ceiling)).pressure
            if bears <= end.fork.onset:
                break
    except AnalysisError:
        return None
    return bears


def walk(
    hull: NonlinearHull, resolution: Resolution, limit: float, gauge: Gauge | None = None
) -> End:
    """Load the hull until it gives way, or its plating has deflected by `limit`, in mm.

    The hull is stable up to a bifurcation, so it bears that much. It also bears whatever it does
    with a seed of the mode, as a seed only weakens it. The capacity is the greater of the two,
    which meets the peak without a jump as the bifurcation comes up to it.
    """
    limits = Limits(_highest_wave(resolution), limit, gauge)
    end = _checked(hull, limits)
    if end.fork is None:
        return end
    bears = _seeded(hull, end, resolution, limits)
    capacity = end.pressure if bears is None else max(end.pressure, min(bears, end.fork.ceiling))
    return replace(end, pressure=capacity, fork=replace(end.fork, seeded=bears))


def bifurcation_warning(end: End) -> str:
    assert end.fork is not None
    text = (
        f"the hull bifurcates at {end.fork.onset:.4g} MPa into a shape that its imperfections do "
        "not have"
    )
    if end.peak:
        text += f"; the path that ignores it peaks at {end.peak:.4g} MPa"
    if end.fork.seeded is None:
        return f"{text}. That branch could not be followed, and such an imperfection may lower it"
    least = "at least " if end.fork.seeded >= end.fork.ceiling else ""
    return (
        f"{text}. With {SEED:.0%} of the wall's thickness in that shape it bears {least}"
        f"{end.fork.seeded:.4g} MPa, and with more of it less"
    )
