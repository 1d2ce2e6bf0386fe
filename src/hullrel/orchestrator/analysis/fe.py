"""One study's hull as finite-element cases: at the mean values, and at any sample of its variables."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from hullrel.errors import AnalysisError, InputError
from hullrel.hull import Hull
from hullrel.inputs.quantities import mean_of
from hullrel.meshing.resolution import Resolution, plan
from hullrel.orchestrator.analysis.waves import worst_waves
from hullrel.orchestrator.runs.runner import Request, Run, Runner
from hullrel.solvers import Case, Outcome, Solver
from hullrel.solvers.protocol import Analysis, Elements
from hullrel.solvers.registry import find_solver
from hullrel.study.building.builder import AS_BUILT
from hullrel.study.limit_states import LimitState
from hullrel.study.study import Study

# The error estimate solves again this much coarser, and takes the error to fall with this power of the fineness.
_COARSER, _ORDER = 0.6, 1.4


@dataclass(frozen=True, kw_only=True)
class Job:
    """An analysis and a solver, for any hull."""

    analysis: Analysis
    solver: Solver
    version: str
    elements: Elements = "solid"
    refinement: float = 1.0
    time_limit: float = 3600.0
    every_mode: bool = False

    @classmethod
    def of(
        cls,
        study: Study,
        analysis: Analysis,
        solver: str = "builtin",
        elements: Elements = "solid",
        *,
        installed: bool = True,
    ) -> "Job":
        settings = study.spec.analysis
        try:
            found = find_solver(solver)
            version = str(found.version()) if installed else ""
            if found.name == "builtin" and elements != "solid":
                raise InputError(
                    'elements: the built-in solver has solid elements only; remove it, or use solver = "calculix"'
                )
        except InputError as error:
            raise InputError(f"{study.source}: {error}") from None
        return cls(
            analysis=analysis,
            solver=found,
            version=version,
            elements=elements,
            refinement=settings.refinement,
            time_limit=settings.time_limit,
        )

    def request(
        self,
        hull: Hull,
        resolution: Resolution | None = None,
        *,
        pressure: float | None = None,
        limit: float | None = None,
    ) -> Request:
        """Only a collapse analysis takes imperfections and residual stress."""
        if self.analysis != "collapse":
            hull = Hull(segments=hull.segments, material=hull.material, ends=hull.ends)
        case = Case(
            hull=hull,
            analysis=self.analysis,
            resolution=resolution or plan(hull, self.refinement),
            pressure=pressure if self.analysis == "static" else None,
            deflection_limit=limit,
            elements=self.elements,
            every_mode=self.every_mode and self.analysis == "buckling",
            time_limit=self.time_limit,
        )
        return Request(self.solver, self.version, case)


def with_waves(hull: Hull, waves: Mapping[int, int]) -> Hull:
    shapes = (
        replace(shape, waves=waves.get(index, shape.waves))
        for index, shape in enumerate(hull.imperfections)
    )
    return replace(hull, imperfections=tuple(shapes))


def _inputs_at_means(study: Study) -> dict[str, float]:
    return {path: mean for path, mean in study.builder.means.items() if path.startswith(AS_BUILT)}


@dataclass(frozen=True)
class FeModel:
    """Every sample has the mean hull's wave numbers and resolution."""

    study: Study
    job: Job
    # For imperfections that gave no wave number, by index: the worst, and the pressure with each that was tried.
    waves: dict[int, int] = field(default_factory=dict)
    searched: dict[int, dict[int, float]] = field(default_factory=dict)
    limit: float | None = None
    resolution: Resolution | None = None

    @classmethod
    def of(cls, study: Study, job: Job, runner: Runner, limit: float | None = None) -> "FeModel":
        hull, model = study.builder.fe_hull({}), cls(study, job, limit=limit)
        unknown = [index for index, shape in enumerate(hull.imperfections) if shape.waves is None]
        for index in unknown if job.analysis == "collapse" else ():

            def pressures(candidates: list[int], index: int = index) -> list[Outcome]:
                trials = [with_waves(hull, model.waves | {index: waves}) for waves in candidates]
                trials = [
                    replace(
                        trial,
                        imperfections=tuple(
                            shape for shape in trial.imperfections if shape.waves is not None
                        ),
                    )
                    for trial in trials
                ]
                return [
                    run.outcome
                    for run in runner.run(
                        [job.request(trial, limit=limit) for trial in trials], "worst wave number"
                    )
                ]

            model.searched[index] = tried = worst_waves(hull, hull.imperfections[index], pressures)
            model.waves[index] = min(tried, key=lambda waves: tried[waves])
        return model.for_study(study)

    @classmethod
    def of_limit_state(cls, study: Study, state: LimitState, runner: Runner) -> "FeModel":
        table = state.spec
        job = Job.of(
            study,
            "buckling" if table.model == "fe-buckling" else "collapse",
            table.solver,
            table.elements,
        )
        return cls.of(study, job, runner, None if table.limit is None else mean_of(table.limit))

    def for_study(self, study: Study) -> "FeModel":
        """For a variant of the study, with its own resolution but the same wave numbers."""
        model = replace(self, study=study, resolution=None)
        return replace(model, resolution=model.request({}).case.resolution)

    @property
    def variables(self) -> list[str]:
        paths = self.study.builder.fe_variables
        if self.job.analysis == "collapse":
            return paths
        return [
            path
            for path in paths
            if path.startswith("hull.")
            or path in ("material.youngs_modulus", "material.poisson_ratio")
        ]

    def request(self, values: Mapping[str, float]) -> Request:
        """Raises AnalysisError for a hull that cannot exist."""
        builder = self.study.builder
        if values:
            try:
                builder.refuse(builder.clearances(values))
            except InputError as error:
                raise AnalysisError(f"the hull is impossible: {error}") from None
        pressure = self.study.pressure(values) if self.job.analysis == "static" else None
        hull = with_waves(builder.fe_hull(values), self.waves)
        request = self.job.request(
            hull, self.resolution, pressure=pressure, limit=values.get("limit", self.limit)
        )
        return replace(request, inputs=_inputs_at_means(self.study) | dict(values))

    @property
    def notes(self) -> list[str]:
        hull = self.study.builder.hull({})
        if self.job.analysis != "collapse":
            ignored = bool(hull.imperfections or hull.residual)
            return [
                f"a {self.job.analysis} analysis is linear and of the perfect hull, "
                "so imperfections and residual stress are left out"
            ] * ignored
        notes = [
            f"the worst wave number of the {hull.imperfections[index].kind} imperfection is "
            f"{self.waves[index]} at the mean values, "
            f"of those from {min(tried)} to {max(tried)}"
            for index, tried in self.searched.items()
        ]
        if not hull.imperfections:
            notes.append(
                "the hull has no [[imperfection]], and a real one collapses sooner than a perfect one"
            )
        return notes

    def at_means(self, runner: Runner) -> tuple[Run, float | None, list[str]]:
        """The run, its discretisation error relative to the pressure, and warnings about that."""
        fine = self.request({})
        if self.job.solver.name != "builtin" or self.job.analysis == "static":
            return runner.run([fine], "mean hull")[0], None, []
        coarse = replace(
            fine,
            case=replace(
                fine.case, resolution=fine.case.resolution.scaled(_COARSER), every_mode=False
            ),
        )
        run, rough = runner.run([fine, coarse], "mean hull")
        if run.outcome.pressure is None or rough.outcome.pressure is None:
            return (
                run,
                None,
                ["the discretisation error is unknown, as the coarser run that estimates it failed"]
                * run.outcome.ok,
            )
        error = abs(rough.outcome.pressure / run.outcome.pressure - 1) / (_COARSER**-_ORDER - 1)
        return (
            run,
            error,
            [
                f"the discretisation error may be {error:.1%}; try a higher `refinement` under [analysis]"
            ]
            * (error > 0.015),
        )
