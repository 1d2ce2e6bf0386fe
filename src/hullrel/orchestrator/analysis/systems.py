"""Several of a study's limit states as one series system."""

from collections.abc import Sequence

from hullrel.arrays import Value, Values
from hullrel.orchestrator.analysis.prepared import Prepared
from hullrel.reliability.estimate import Estimate
from hullrel.reliability.methods.auto import Auto
from hullrel.reliability.problem import Problem
from hullrel.reliability.system import SystemEstimate, series_system
from hullrel.reliability.vector import RandomVector

_OWN = ("model_factor", "limit")


def joint_problems(modes: Sequence[Prepared]) -> dict[str, Problem]:
    """The modes on one vector.

    They share the hull and its load, and each keeps its own factor as `NAME.model_factor`.
    """
    renamed = [
        {
            name: f"{mode.state.name}.{name}" if mode.capacity and name in _OWN else name
            for name in mode.problem.vector.names
        }
        for mode in modes
    ]
    marginals = {
        names[name]: marginal
        for mode, names in zip(modes, renamed, strict=True)
        for name, marginal in mode.problem.vector.marginals.items()
    }
    vector = RandomVector(marginals, modes[0].study.vector.only(marginals).correlations)

    def member(problem: Problem, names: dict[str, str]) -> Problem:
        def function(values: Values) -> Value:
            return problem.function({own: values[joint] for own, joint in names.items()})

        return Problem(vector, function)

    return {
        mode.state.name: member(mode.problem, names)
        for mode, names in zip(modes, renamed, strict=True)
    }


def assess_system(modes: Sequence[Prepared | None]) -> SystemEstimate:
    ready = [
        mode
        for mode in modes
        if mode and not mode.direct and not (mode.learned and mode.learned.reason)
    ]
    if len(ready) < len(modes):
        return SystemEstimate(
            Estimate(reason="one of its limit states has no trusted formula or surrogate")
        )
    analysis = ready[0].study.spec.analysis
    return series_system(
        joint_problems(ready),
        Auto(seed=analysis.seed, samples=analysis.samples, target_cov=analysis.target_cov),
    )
