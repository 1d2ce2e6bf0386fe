"""The budget of an FE limit state.

Each cause is solved at a run near the design point, and a new flaw on the mean hull too. The ratio
of the pressures then scales the whole capacity, and the checked estimate gives beta.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from hullrel.errors import AnalysisError, InputError
from hullrel.hull import Hull
from hullrel.inputs.quantities import mean_of
from hullrel.orchestrator.analysis.beta.answer import Answer
from hullrel.orchestrator.analysis.budget import omissions
from hullrel.orchestrator.analysis.budget.cause import Budget, Cause, beta_of, guarded, with_factor
from hullrel.orchestrator.analysis.budget.omissions import Change
from hullrel.orchestrator.analysis.budget.tested import FE_AS_BUILT, FE_AS_DRAWN
from hullrel.orchestrator.analysis.capacity import FACTOR
from hullrel.orchestrator.analysis.fe.capacity import FeCapacity
from hullrel.orchestrator.analysis.fe.model import FeModel
from hullrel.orchestrator.analysis.fe.nearby import Nearby
from hullrel.orchestrator.analysis.fe.waves import search_waves, unknown_waves
from hullrel.orchestrator.analysis.prepared import Prepared
from hullrel.reliability.distributions import Distribution
from hullrel.solvers import Outcome


@dataclass(frozen=True)
class _Trials:
    prepared: Prepared
    fe: FeCapacity
    nearby: Nearby

    def _cause(self, ratio: float, words: str, line: str) -> Cause:
        change = "less" if ratio < 1 else "more"
        note = f"{words}. With that the hull bears {abs(ratio - 1):.1%} {change}"
        return Cause(beta_of(self.prepared.weakened(ratio)), note, line)

    def _changed(self, change: Change) -> FeModel:
        return self.fe.model.for_study(change.applied(self.fe.model.study))

    def first_of(self, changes: list[Change]) -> Cause | None:
        """With the first of the alternatives that can be solved.

        A new flaw may weaken a part that does not fail first at the design point, where the others
        are at their weakest. The mean hull shows that, so the lower of the two ratios counts.
        """
        reason = None
        for change in changes:
            try:
                ratio = min(self.nearby.ratios_here_and_at_means(self._changed(change)))
            except (AnalysisError, InputError) as error:
                reason = f"{change.words}; the effect is unknown, as {error}"
                continue
            return self._cause(ratio, change.words, change.line)
        return Cause(None, reason) if reason else None

    def worst_of(self, changes: list[Change]) -> Cause | None:
        if not changes:
            return None
        ratios = self.nearby.ratios(list(map(self._changed, changes)))
        change = changes[ratios.index(min(ratios))]
        return self._cause(min(ratios), change.words, change.line)

    def _by_waves(self, index: int) -> dict[int, float]:
        """The pressure with each number that is tried for an imperfection of the study's."""
        model = self.fe.model

        def outcomes(trials: list[Hull]) -> list[Outcome]:
            numbers = (trial.imperfections[index].waves or 0 for trial in trials)
            return self.nearby.outcomes([model.with_waves(index, waves) for waves in numbers])

        hull = self.nearby.run.request.case.hull
        shapes = list(hull.imperfections)
        shapes[index] = replace(shapes[index], waves=None)
        [search] = search_waves([replace(hull, imperfections=tuple(shapes))], outcomes)
        if search.failure:
            raise AnalysisError(search.failure)
        return search.tried[index]

    def _by_imperfection(self) -> Iterator[tuple[int, dict[int, float]]]:
        """The place in the hull of each shape that has a wave number, and the pressures tried."""
        model = self.fe.model
        for place in model.waves:
            yield place, self.nearby.neighbours(place)
        for index in omissions.chosen_waves(model.study):
            hull = omissions.without_waves(model.study, index).builder.hull({})
            for place in set(unknown_waves(hull)) - set(model.waves):
                yield place, self._by_waves(place)

    def other_waves(self) -> Cause | None:
        """The worst of the other numbers, for the imperfection where that matters most."""
        shapes = self.nearby.run.request.case.hull.imperfections
        trials = [
            (pressure, place, waves)
            for place, tried in self._by_imperfection()
            for waves, pressure in tried.items()
            if waves != shapes[place].waves
        ]
        if not trials:
            return None
        pressure, place, waves = min(trials)
        shape = shapes[place]
        words = (
            f"the {shape.kind} imperfection has {shape.waves} waves, and a hull may have {waves}"
        )
        line = f"waves = {waves}  # in the {shape.kind} [[imperfection]]"
        return self._cause(pressure / self.nearby.pressure, words, line)


def _discretisation(answer: Answer, prepared: Prepared) -> Cause | None:
    if answer.beta is None or answer.mesh_error is None:
        return None
    refinement = 2 * prepared.study.spec.analysis.refinement
    note = "a finer mesh may give this, by how far a coarser one differs"
    return Cause(answer.beta - answer.mesh_error, note, f"[analysis]\nrefinement = {refinement:g}")


def _scattered_factor(prepared: Prepared) -> Cause | None:
    assert prepared.capacity is not None
    if prepared.state.spec.model == "fe-buckling":
        return None  # The tests are of collapse.
    tests = FE_AS_BUILT if prepared.study.builder.fabrication else FE_AS_DRAWN
    mean = mean_of(prepared.capacity.own.get(FACTOR, 1.0))
    note = (
        f"over {tests.count} collapse tests, test over FE scatters by {tests.cov:.0%}. "
        f"This keeps the study's mean of {mean:.3g}; the tests' is {tests.mean:.2f}"
    )
    return with_factor(prepared, Distribution(mean, mean * tests.cov, "lognormal"), note)


def fe_causes(prepared: Prepared, answer: Answer) -> Budget:
    """It solves up to about ten cases."""
    assert prepared.fe is not None
    study = prepared.study
    trials = _Trials(prepared, prepared.fe, Nearby.of(prepared.fe, answer.design_point))
    causes = {
        "discretisation": _discretisation(answer, prepared),
        "model_factor": _scattered_factor(prepared),
        "ends": guarded("other ends", lambda: trials.worst_of(omissions.other_ends(study))),
    }
    if prepared.fe.model.job.analysis == "collapse":
        causes["wave_number"] = guarded("another wave number", trials.other_waves)
    if prepared.fe.model.job.analysis == "collapse" and not study.spec.fabrication:
        hull = prepared.fe.mean.request.case.hull
        causes["residual_stress"] = guarded(
            "residual stress", lambda: trials.first_of(omissions.residual_stresses(study))
        )
        causes["interframe_shape"] = guarded(
            "the shapes that are left out", lambda: trials.first_of(omissions.shapes(study, hull))
        )
    return {name: cause for name, cause in causes.items() if cause}
