"""One surrogate of an FE capacity, over the design variables and the random ones together."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtr

from hullrel.arrays import Array, Values
from hullrel.errors import AnalysisError, InputError
from hullrel.orchestrator.analysis.beta import STEERING
from hullrel.orchestrator.analysis.capacity import Capacity, Link, own_factor, problem_of
from hullrel.orchestrator.analysis.fe import FeModel
from hullrel.orchestrator.commands.optimise.space import DesignSpace
from hullrel.orchestrator.runs.requests import Run
from hullrel.orchestrator.runs.runner import Runner
from hullrel.reliability.methods.latin_hypercube import hypercube
from hullrel.reliability.problem import Problem
from hullrel.study.limit_states import LimitState
from hullrel.study.study import Study
from hullrel.surrogates.surface import Surface

# Each design has its own mesh, which scatters the logarithm of the capacity by about this much.
_NOISE = 1e-3
# A design's variables at one sample.
Point = tuple[Study, dict[str, float]]


@dataclass
class DesignSurrogate:
    """The capacity is that of the hull as built, whether by the drawing or by chance."""

    space: DesignSpace
    state: LimitState
    model: FeModel
    runner: Runner
    rng: np.random.Generator
    x: list[Array] = field(default_factory=list)
    y: list[float] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)
    surface: Surface | None = None

    @classmethod
    def of(cls, space: DesignSpace, state: LimitState, runner: Runner) -> "DesignSurrogate":
        study = space.study
        made = cls(
            space,
            state,
            FeModel.of_limit_state(study, state, runner),
            runner,
            np.random.default_rng(study.spec.analysis.seed),
        )
        count = len(made.model.variables) + 7 * len(space.bounds)
        made.add(
            [
                made._sample(design)
                for design in made._designs(ndtr(hypercube(made.rng, count, len(space.bounds))))
            ]
        )
        return made

    def _designs(self, shares: Array) -> list[Study]:
        """Each with a whole number of frames."""
        space, found = self.space, []
        for design in map(space.design, np.clip(shares, 0, 1)):
            spacings = [path for path in design if path.endswith(".frames.spacing")]
            fixed = {path: space.nearest(path, design) for path in spacings}
            design |= {path: choice.lower for path, choice in fixed.items()}
            try:
                found.append(space.study_at(design, space.counts(design, fixed)))
            except InputError:
                continue
        return found

    def _sample(
        self, design: Study, centre: Mapping[str, float] | None = None, spread: float = 1.0
    ) -> Point:
        inputs = design.vector.only(self.model.variables)
        z = spread * np.clip(self.rng.standard_normal(len(inputs)), -2, 2) + (
            inputs.normals(centre) if centre and len(inputs) else 0
        )
        return design, {
            name: float(marginal.from_normal(value))
            for (name, marginal), value in zip(inputs.marginals.items(), z, strict=True)
        }

    def _features(self, design: Study, values: Values) -> Array:
        base, columns = self.space.study, []
        for path in dict.fromkeys([*self.model.variables, *self.space.bounds]):
            value = values.get(path, design.means[path])
            if bounds := self.space.bounds.get(path):
                columns.append(
                    np.log(np.maximum(value, 1e-9) / math.sqrt(bounds.lower * bounds.upper))
                    / max(math.log(bounds.upper / bounds.lower) / 6, 0.02)
                )
            else:
                columns.append(np.clip(base.vector.marginals[path].to_normal(value), -40, 40) / 2)
        # A sample stretches with its spacing, and a design does not: the length tells them apart.
        columns.append(
            np.log(
                sum(segment.length + 1e-9 for segment in design.builder.fe_hull(values).segments)
                / sum(segment.length + 1e-9 for segment in base.builder.hull({}).segments)
            )
            / 0.1
        )
        return np.column_stack(np.broadcast_arrays(*columns))

    def _include(self, design: Study, run: Run) -> None:
        if run.outcome.pressure is None:
            self.failed.append(str(run.outcome.reason))
        else:
            self.x.append(
                self._features(
                    design, {path: run.request.inputs[path] for path in self.model.variables}
                )[0]
            )
            self.y.append(math.log(run.outcome.pressure))

    def add(self, points: list[Point]) -> None:
        requests = []
        for design, values in points:
            try:
                requests.append((design, self.model.for_study(design).request(values)))
            except AnalysisError as error:
                self.failed.append(str(error))
        for (design, _), run in zip(
            requests,
            self.runner.run([request for _, request in requests], f"{self.state.name}: designs"),
            strict=True,
        ):
            self._include(design, run)
        if len(self.y) < len(self.space.bounds) + len(self.model.variables) + 3:
            raise AnalysisError(
                f"too few FE runs succeeded within the bounds; narrow them. "
                f"{' '.join(self.failed[:1])}"
            )
        self.surface = Surface.fit(np.array(self.x), np.array(self.y), _NOISE)

    def problem(self, design: Study) -> Problem:
        surface = self.surface
        assert surface is not None
        own, _ = own_factor(self.state.spec)
        return problem_of(
            design,
            Capacity(
                links=(
                    Link(lambda values: np.exp(surface.predict(self._features(design, values)))),
                ),
                nominal=math.nan,
                own=own,
            ),
        )

    def refine(self, design: Study, reach: float) -> float:
        """Solve at and about the design point. Returns the surrogate's relative error there."""
        centre = STEERING(self.problem(design)).design_point
        shares = self.space.shares(design.means) + reach * self.rng.standard_normal(
            (5, len(self.space.bounds))
        )
        own = self._sample(design, centre, 0.0)
        neighbours = [
            (
                other,
                {
                    name: value * other.means[name] / design.means[name]
                    if name in self.space.bounds
                    else value
                    for name, value in self._sample(design, centre, 0.4)[1].items()
                },
            )
            for other in self._designs(shares)
        ]
        before, known = self.surface, len(self.y)
        assert before is not None
        self.add([own, *neighbours])
        return (
            float(np.abs(before.predict(np.array(self.x[known : known + 1])) - self.y[known]).max())
            if len(self.y) > known
            else math.inf
        )
