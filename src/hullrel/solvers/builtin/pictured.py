"""A solution's outcome, with its picture for the report."""

from dataclasses import replace

from hullrel.solvers.builtin.analyses import Solution
from hullrel.solvers.picture import picture_of
from hullrel.solvers.protocol import Case, Outcome


def pictured(case: Case, solution: Solution) -> Outcome:
    picture = picture_of(
        solution.section,
        solution.motion,
        lambda theta: solution.material_state(theta)[..., -1],
        to_scale=case.analysis != "buckling",
    )
    return replace(solution.outcome, picture=picture.as_text())
