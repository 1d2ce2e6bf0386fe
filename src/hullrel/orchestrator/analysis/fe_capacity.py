"""An FE model as a capacity: through a surrogate of its logarithm, or by a run for every evaluation."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from hullrel.arrays import Value, Values
from hullrel.errors import AnalysisError
from hullrel.orchestrator.analysis.capacity import Capacity, own_factor, vector_of
from hullrel.orchestrator.analysis.fe import FeModel
from hullrel.orchestrator.runs.runner import Request, Run, Runner, digest, plain
from hullrel.reliability.distributions import Distribution
from hullrel.reliability.vector import RandomVector
from hullrel.solvers import Outcome
from hullrel.study.limit_states import LimitState
from hullrel.study.study import Study
from hullrel.surrogates.assessment import Costly
from hullrel.surrogates.learning import Learned, Learning, Sample, learn
from hullrel.surrogates.surface import Surface

# Of the logarithm: the scatter that path following leaves, and how far the check run may be from its prediction.
NOISE, _CHECK_WITHIN = 2e-4, 0.004
_TOLERANCE = 0.03
_MOST_STORED, _MOST_SCANNED = 150, 5000


@dataclass
class FeCapacity:
    """One FE limit state, and every run that it has used so far."""

    state: LimitState
    model: FeModel
    runner: Runner
    mean: Run
    error: float | None
    warnings: list[str]
    runs: dict[str, Run] = field(default_factory=dict)
    # Runs that could not be made at all, as the hull is impossible.
    refused: list[tuple[dict[str, float], str]] = field(default_factory=list)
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
    def inputs(self) -> RandomVector:
        return self._vector(self.model.study).only([*self.model.variables, "limit"])

    def _own(self) -> dict[str, Distribution | float]:
        limit = self.state.spec.limit
        return own_factor(self.state.spec)[0] | ({} if limit is None else {"limit": limit})

    def _vector(self, study: Study) -> RandomVector:
        return vector_of(study, self._own())

    def _request(self, values: dict[str, float]) -> Request | None:
        try:
            return self.model.request(values)
        except AnalysisError as error:
            self.refused.append((values, str(error)))
            return None

    def solve(self, batch: list[dict[str, float]]) -> list[float | None]:
        """The logarithm of each capacity, or None."""
        requests = [self._request(values) for values in batch]
        self.runs |= {
            run.request.key: run
            for run in self.runner.run(list(filter(None, requests)), self.state.name)
        }
        outcomes = (
            self.runs[request.key].outcome if request else Outcome() for request in requests
        )
        return [
            None if outcome.pressure is None else math.log(outcome.pressure) for outcome in outcomes
        ]

    def _stored_inputs(self) -> list[dict[str, float]]:
        """Stored runs that are samples of this very model, those nearest the median first."""
        inputs, found = self.inputs, []
        for key, stored in self.runner.store.family(self.mean.request.family, _MOST_SCANNED):
            values = {name: stored[name] for name in inputs.names if name in stored}
            if (
                len(values) == len(inputs)
                and key != self.mean.request.key
                and np.abs(z := inputs.normals(values)).max() < 8
            ):
                try:
                    found += [(float(z @ z), values)] * (self.model.request(values).key == key)
                except AnalysisError:
                    continue
        return [values for _, values in sorted(found, key=lambda item: item[0])[:_MOST_STORED]]

    def _start(self, study: Study, settings: Learning) -> list[Sample]:
        vector = self._vector(study)
        identity = digest(
            plain(
                [
                    self.mean.request.key,
                    vector.marginals,
                    list(vector.correlations.items()),
                    self._own(),
                    study.pressure({}),
                    settings,
                ]
            )
        )
        means = {name: marginal.moments[0] for name, marginal in self.inputs.marginals.items()}
        batch = [means, *self.runner.store.start_of(identity, self._stored_inputs)]
        return [
            (values, response)
            for values, response in zip(batch, self.solve(batch), strict=True)
            if response is not None
        ]

    def _capacity(self, function: Callable[[Values], Value]) -> Capacity:
        assert self.mean.outcome.pressure is not None
        source = f"{self.state.spec.model} by {self.model.job.solver.name} {self.model.job.version}"
        warnings = own_factor(self.state.spec)[1] + self.warnings + self._failure_notes()
        return Capacity(
            function=function,
            nominal=self.mean.outcome.pressure,
            own=self._own(),
            warnings=warnings,
            source=source,
        )

    def refined(self, study: Study) -> Capacity:
        """The surrogate, learned where this study's load makes the hull fail. It goes on from any earlier call."""
        if not len(self.inputs):
            return self._capacity(lambda _: self.mean.outcome.pressure)
        analysis, fixed = study.spec.analysis, self._capacity(lambda _: 1.0)
        settings = Learning(
            seed=analysis.seed,
            tolerance=analysis.beta_tolerance or _TOLERANCE,
            most_runs=analysis.max_runs,
            batch=4,
            spread=1.2,
            noise=NOISE,
            check_within=_CHECK_WITHIN,
        )
        costly = Costly(
            self._vector(study),
            self.inputs,
            self.solve,
            lambda response, values: (
                fixed.factor(values) * np.exp(response) - study.pressure(values)
            ),
        )
        self.learned = learned = learn(
            costly, settings, self.learned.samples if self.learned else self._start(study, settings)
        )
        return self.on_surface(learned.costly, learned.surface)

    def on_surface(self, costly: Costly, surface: Surface) -> Capacity:
        capacity = self._capacity(lambda values: np.exp(costly.response(surface, values)))
        return replace(
            capacity,
            doubt=lambda values: (
                costly.response(surface, values, 2) - costly.response(surface, values)
            ),
        )

    def direct(self) -> Capacity:
        def function(values: Values) -> Value:
            count = max(np.size(value) for value in values.values())
            batch = [
                {name: float(np.atleast_1d(values[name])[row]) for name in self.inputs.names}
                for row in range(count)
            ]
            return np.exp(np.array(self.solve(batch), dtype=float))

        return self._capacity(function)

    def failed_runs(self) -> list[dict[str, object]]:
        made = [
            (run.request.inputs, run.outcome.reason)
            for run in self.runs.values()
            if not run.outcome.ok
        ]
        names = self.inputs.names
        return [
            {"inputs": {name: values[name] for name in names}, "reason": reason}
            for values, reason in made + self.refused
        ]

    def _failure_notes(self) -> list[str]:
        failed, done = (
            self.failed_runs(),
            [run.outcome for run in self.runs.values() if run.outcome.ok],
        )
        notes = [
            f"{len(failed)} FE runs failed and are not in the surrogate; the first because {run['reason']}"
            for run in failed[:1]
        ]
        if len(modes := sorted({str(outcome.mode) for outcome in done})) > 1:
            notes.append(
                f"the mode of failure changes within the sampled range: {', '.join(modes)}"
            )
        if self.model.limit and any(outcome.ended_by != "deflection limit" for outcome in done):
            notes.append(
                "in some runs the hull collapses before it reaches the deflection limit, and that is then the capacity"
            )
        return notes

    def recheck_waves(self, point: Mapping[str, float]) -> list[str]:
        """The worst wave number was found at the means. Warn if a neighbour is worse at the design point."""
        values, notes = {name: point[name] for name in self.inputs.names}, []
        for index, worst in self.model.waves.items():
            trials = [
                waves for waves in (worst, worst - 1, worst + 1) if waves == worst or waves >= 2
            ]
            models = [
                replace(self.model, waves=self.model.waves | {index: waves}).for_study(
                    self.model.study
                )
                for waves in trials
            ]
            own, *others = (
                run.outcome.pressure or math.nan
                for run in self.runner.run(
                    [model.request(values) for model in models], "wave numbers"
                )
            )
            notes += [
                f"at the design point {waves} waves are {1 - pressure / own:.1%} worse than {worst}; "
                f"add a study with waves = {waves}"
                for waves, pressure in zip(trials[1:], others, strict=True)
                if pressure < 0.995 * own
            ]
        return notes
