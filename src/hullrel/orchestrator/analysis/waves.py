"""The search for an imperfection's worst wave number."""

from collections.abc import Callable

from hullrel.errors import AnalysisError
from hullrel.hull import Hull, Imperfection
from hullrel.meshing.resolution import plan
from hullrel.solvers import Outcome


def worst_waves(
    hull: Hull, shape: Imperfection, solve: Callable[[list[int]], list[Outcome]]
) -> dict[int, float]:
    """The collapse pressure by wave number: from the likely ones, onward until the least has higher ones on both
    sides."""
    lobes = plan(Hull(segments=hull.segments, material=hull.material)).lobes
    long_waves, short_waves = {2, 3, 4, 5, 6}, {max(2, lobes + step) for step in (-1, 0, 1)}
    framed = any(segment.frames for segment in hull.segments)
    starts = {
        "overall": long_waves if framed else short_waves,
        "interframe": {0} | short_waves,
        "tilt": {0} | long_waves,
    }
    candidates = starts.get(shape.kind, {0} | long_waves | short_waves)
    tried: dict[int, float] = {}
    while candidates:
        for waves, outcome in zip(sorted(candidates), solve(sorted(candidates)), strict=True):
            if outcome.pressure is None:
                raise AnalysisError(
                    f"the worst wave number is unknown, as the run with {waves} waves failed: {outcome.reason}"
                )
            tried[waves] = outcome.pressure
        worst = min(tried, key=lambda waves: tried[waves])
        # Where the wave number hardly matters, as when a dome fails first, there is no slope to follow.
        sloping = worst > 0 and max(tried.values()) > 1.002 * tried[worst]
        candidates = {
            waves
            for waves in range(worst - 2, worst + 3)
            if sloping and 2 <= waves <= 2 * lobes + 6
        } - set(tried)
    return dict(sorted(tried.items()))
