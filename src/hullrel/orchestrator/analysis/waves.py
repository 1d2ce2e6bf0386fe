"""The search for an imperfection's worst wave number."""

from collections.abc import Callable

from hullrel.errors import AnalysisError
from hullrel.hull import Hull, Imperfection
from hullrel.meshing.resolution import plan
from hullrel.solvers import Outcome

_LONG_WAVES = frozenset(range(2, 7))
# Below this ratio of pressures the number hardly matters, as when a dome fails first.
_FLAT = 1.002


def _first_candidates(hull: Hull, shape: Imperfection, lobes: int) -> set[int]:
    short_waves = {max(2, lobes + step) for step in (-1, 0, 1)}
    if shape.kind == "overall":
        framed = any(segment.frames for segment in hull.segments)
        return set(_LONG_WAVES) if framed else short_waves
    if shape.kind == "interframe":
        return {0, *short_waves}
    if shape.kind == "tilt":
        return {0, *_LONG_WAVES}
    return {0, *_LONG_WAVES, *short_waves}


def _next_candidates(tried: dict[int, float], lobes: int) -> set[int]:
    """The untried numbers within two of the worst so far, while there is a slope to follow."""
    worst = min(tried, key=tried.__getitem__)
    if worst == 0 or max(tried.values()) <= _FLAT * tried[worst]:
        return set()
    most = 2 * lobes + 6  # Far shorter than any buckle.
    return set(range(max(2, worst - 2), min(most, worst + 2) + 1)) - set(tried)


def worst_waves(
    hull: Hull, shape: Imperfection, solve: Callable[[list[int]], list[Outcome]]
) -> dict[int, float]:
    """The collapse pressure in MPa for each wave number that was tried.

    The search starts from the likely ones, and goes on until the least has higher ones either side.
    """
    lobes = plan(Hull(segments=hull.segments, material=hull.material)).lobes
    candidates = sorted(_first_candidates(hull, shape, lobes))
    tried: dict[int, float] = {}
    while candidates:
        for waves, outcome in zip(candidates, solve(candidates), strict=True):
            if outcome.pressure is None:
                raise AnalysisError(
                    f"the worst wave number is unknown, as the run with {waves} waves failed: "
                    f"{outcome.reason}"
                )
            tried[waves] = outcome.pressure
        candidates = sorted(_next_candidates(tried, lobes))
    return dict(sorted(tried.items()))
