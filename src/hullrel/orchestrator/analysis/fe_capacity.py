"""An FE model as a capacity: through a surrogate of its logarithm, or by a run for every call."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from hullrel.arrays import Value, Values
from hullrel.errors import AnalysisError
from hullrel.inputs.quantities import Parameter
from hullrel.orchestrator.analysis.capacity import Capacity, Link, OfValues, fe_factor, vector_of
from hullrel.orchestrator.analysis.fe import FeModel
from hullrel.orchestrator.analysis.notes import summarised
from hullrel.orchestrator.runs.requests import Request, Run, digest, plain
from hullrel.orchestrator.runs.runner import Runner
from hullrel.reliability.vector import RandomVector
from hullrel.study.limit_states import LimitState
from hullrel.study.study import Study
from hullrel.surrogates.costly import Costly
from hullrel.surrogates.learning import Learned, Learning, Sample, learn
from hullrel.surrogates.surface import Surface

# Of the logarithm: the scatter that following the load path leaves,
NOISE = 2e-4
# and how far a check run may be from its prediction.
CHECK_WITHIN = 0.004
# Half the width of the surrogate's interval on beta, unless the study sets it.
_TOLERANCE = 0.03
# Runs are dear, so this many inputs may share one that looks far out, and one in a mixed direction
# is made only if it rules out this share of the ways to fail that might lie there.
_TOGETHER, _WORTH = 3, 0.06
# More of these never weakens a hull. Plating and yield stress also set the stresses of welding.
_STRENGTHEN = ("web_thickness", "flange_thickness", "youngs_modulus", "limit")
_STRENGTHEN_UNLESS_STRESSED = ("thickness", "end_thickness", "yield_stress")
# A surrogate starts from at most so many stored runs, of so many looked at, and none of them
# further from the median than so many deviations.
_MOST_STORED, _MOST_SCANNED, _FURTHEST = 150, 5000, 8.0


@dataclass(frozen=True)
class FailedRun:
    inputs: dict[str, float]
    reason: str


@dataclass
class FeCapacity:
    """One FE limit state, and every run that it has used so far."""

    state: LimitState
    model: FeModel
    runner: Runner
    mean: Run
    # The mean run's discretisation error, as a share of its pressure.
    error: float | None
    warnings: list[str]
    runs: dict[str, Run] = field(default_factory=dict)
    # Runs that could not be made at all, as the hull is impossible.
    refused: list[FailedRun] = field(default_factory=list)
    learned: Learned | None = None

    @classmethod
    def of(cls, study: Study, state: LimitState, runner: Runner) -> "FeCapacity":
        model = FeModel.of_limit_state(study, state, runner)
        mean, error, warnings = model.at_means(runner)
        if not mean.outcome.ok:
            raise AnalysisError(f"the FE run at the mean values failed: {mean.outcome.reason}")
        warnings = [*mean.outcome.warnings, *warnings, *model.notes, *study.builder.stretch_notes]
        return cls(state, model, runner, mean, error, warnings, {mean.request.key: mean})

    @property
    def nominal(self) -> float:
        assert self.mean.outcome.pressure is not None
        return self.mean.outcome.pressure

    @property
    def inputs(self) -> RandomVector:
        """The random variables that change a run."""
        return vector_of(self.model.study, self._own()).only([*self.model.variables, "limit"])

    def _own(self) -> dict[str, Parameter]:
        own, _ = fe_factor(self.model.study, self.state.spec)
        if self.state.spec.limit is not None:
            own["limit"] = self.state.spec.limit
        return own

    def _rising(self) -> frozenset[str]:
        keys: tuple[str, ...] = _STRENGTHEN
        if not self.mean.request.case.hull.residual:
            keys += _STRENGTHEN_UNLESS_STRESSED
        return frozenset(name for name in self.inputs.names if name.rpartition(".")[2] in keys)

    def _request(self, values: dict[str, float]) -> Request | None:
        try:
            return self.model.request(values)
        except AnalysisError as error:
            self.refused.append(FailedRun(values, str(error)))
            return None

    def solve(self, batch: list[dict[str, float]]) -> list[float | None]:
        """The logarithm of each capacity, or None."""
        requests = [self._request(values) for values in batch]
        for run in self.runner.run(list(filter(None, requests)), self.state.name):
            self.runs.setdefault(run.request.key, run)
        pressures = [request and self.runs[request.key].outcome.pressure for request in requests]
        return [math.log(pressure) if pressure else None for pressure in pressures]

    def _is_sample(self, key: str, values: dict[str, float]) -> bool:
        try:
            return key != self.mean.request.key and self.model.request(values).key == key
        except AnalysisError:
            return False

    def _stored_inputs(self) -> list[dict[str, float]]:
        """Stored runs that are samples of this very model, those nearest the median first."""
        inputs = self.inputs
        found = []
        for key, stored in self.runner.store.family(self.mean.request.family, _MOST_SCANNED):
            if not stored.keys() >= set(inputs.names):
                continue
            values = {name: stored[name] for name in inputs.names}
            z = inputs.normals(values)
            if np.abs(z).max() < _FURTHEST and self._is_sample(key, values):
                found.append((float(z @ z), values))
        found.sort(key=lambda item: item[0])
        return [values for _, values in found[:_MOST_STORED]]

    def _start(self, study: Study, settings: Learning) -> list[Sample]:
        """The mean run, and the stored runs that this study first began from."""
        vector = vector_of(study, self._own())
        what = [self.mean.request.key, vector.marginals, list(vector.correlations.items())]
        identity = digest(plain([*what, self._own(), study.pressure({}), settings]))
        means = {name: marginal.moments[0] for name, marginal in self.inputs.marginals.items()}
        batch = [means, *self.runner.store.start_of(identity, self._stored_inputs)]
        solved = zip(batch, self.solve(batch), strict=True)
        return [(values, response) for values, response in solved if response is not None]

    def _capacity(self, function: OfValues) -> Capacity:
        job = self.model.job
        _, of_factor = fe_factor(self.model.study, self.state.spec)
        return Capacity(
            links=(Link(function),),
            nominal=self.nominal,
            own=self._own(),
            warnings=of_factor + self.warnings + self._notes_on_runs(),
            source=f"{self.state.spec.model} by {job.solver.name} {job.version}",
        )

    def refined(self, study: Study) -> Capacity:
        """The surrogate, learned where this study's load makes the hull fail.

        It goes on from any earlier call.
        """
        fixed = self._capacity(lambda _: self.nominal)
        if not len(self.inputs):
            return fixed
        analysis = study.spec.analysis
        settings = Learning(
            seed=analysis.seed,
            tolerance=analysis.beta_tolerance or _TOLERANCE,
            most_runs=analysis.max_runs,
            batch=4,
            spread=1.2,
            noise=NOISE,
            check_within=CHECK_WITHIN,
            together=_TOGETHER,
            worth=_WORTH,
        )

        def margin(response: Value, values: Values) -> Value:
            return fixed.factor(values) * np.exp(response) - study.pressure(values)

        costly = Costly(
            vector_of(study, self._own()), self.inputs, self.solve, margin, self._rising()
        )
        known = self.learned.samples if self.learned else self._start(study, settings)
        self.learned = learn(costly, settings, known)
        return self.on_surface(self.learned.costly, self.learned.surface)

    def on_surface(self, costly: Costly, surface: Surface) -> Capacity:
        def doubt(values: Values) -> Value:
            return costly.response(surface, values, 2) - costly.response(surface, values)

        capacity = self._capacity(lambda values: np.exp(costly.response(surface, values)))
        return replace(capacity, doubt=doubt)

    def direct(self) -> Capacity:
        """With an FE run for every evaluation."""

        def function(values: Values) -> Value:
            count = max(np.size(value) for value in values.values())
            columns = {name: np.broadcast_to(values[name], count) for name in self.inputs.names}
            batch = [
                {name: float(column[place]) for name, column in columns.items()}
                for place in range(count)
            ]
            return np.exp(np.array(self.solve(batch), dtype=float))

        return self._capacity(function)

    def failed_runs(self) -> list[FailedRun]:
        names = self.inputs.names
        made = [
            FailedRun({name: run.request.inputs[name] for name in names}, str(run.outcome.reason))
            for run in self.runs.values()
            if not run.outcome.ok
        ]
        return made + self.refused

    def _notes_on_runs(self) -> list[str]:
        """What the runs besides the mean one have to say."""
        done = [run.outcome for run in self.runs.values() if run.outcome.ok]
        notes = []
        if failed := self.failed_runs():
            notes.append(
                f"{len(failed)} FE runs failed and are not in the surrogate; "
                f"the first because {failed[0].reason}"
            )
        if len(modes := sorted({str(outcome.mode) for outcome in done})) > 1:
            notes.append(
                f"the mode of failure changes within the sampled range: {', '.join(modes)}"
            )
        if self.model.limit and any(outcome.ended_by != "deflection limit" for outcome in done):
            notes.append(
                "in some runs the hull collapses before it reaches the deflection limit, "
                "and that is then the capacity"
            )
        said = [outcome.warnings for outcome in done]
        return notes + summarised(said, "FE runs", known=self.mean.outcome.warnings)
