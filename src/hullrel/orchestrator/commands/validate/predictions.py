"""What each model predicts for each specimen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from hullrel.arrays import Array
from hullrel.errors import AnalysisError
from hullrel.orchestrator.analysis.catalogue import applicable, spec_for
from hullrel.orchestrator.analysis.closed_form import governing
from hullrel.orchestrator.analysis.fe.model import FeModel, Job
from hullrel.orchestrator.commands.validate.band import Band, bands
from hullrel.orchestrator.runs.runner import Runner
from hullrel.solvers.protocol import Analysis
from hullrel.study.specimens import Specimen

FE_MODELS: dict[str, Analysis] = {"fe-collapse": "collapse", "fe-buckling": "buckling"}


@dataclass(frozen=True, kw_only=True)
class Predictions:
    # In MPa, and NaN where the model gave none.
    capacities: Array
    # Whether each specimen is within a formula's range.
    in_range: Array | None = None
    bands: list[Band] | None = None
    warnings: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)


def by_formula(name: str, specimens: Sequence[Specimen]) -> Predictions:
    capacities = np.full(len(specimens), np.nan)
    in_range = np.full(len(specimens), False)
    unconfirmed = set()
    for index, specimen in enumerate(specimens):
        if name in applicable(specimen.study):
            parts, pressures = governing(specimen.study, spec_for(specimen.study, name))
            model, part = parts[0]
            capacities[index] = pressures[0]
            in_range[index] = not model.out_of_range(part)
            unconfirmed.add(model.unconfirmed_for(part))
    warnings = [f"{name} is unconfirmed: {why}" for why in sorted(unconfirmed) if why]
    if skipped := int(np.isnan(capacities).sum()):
        warnings.append(f"{name} does not apply to {skipped} of the tests")
    if outside := len(specimens) - skipped - int(in_range.sum()):
        warnings.append(f"{outside} of the tests are outside the range of {name}")
    return Predictions(capacities=capacities, in_range=in_range, warnings=warnings)


@dataclass(frozen=True)
class _Solving:
    """The runs of one FE model, by specimen. `failures` gathers what goes wrong in them."""

    name: str
    specimens: Sequence[Specimen]
    runner: Runner
    failures: set[str] = field(default_factory=set)

    def fail(self, index: int, reason: object) -> None:
        self.failures.add(f"{self.name} failed on {self.specimens[index].label}: {reason}")

    def models(self, solver: str) -> dict[int, FeModel]:
        found = {}
        for index, specimen in enumerate(self.specimens):
            try:
                job = Job.of(specimen.study, FE_MODELS[self.name], solver)
                found[index] = FeModel.of(specimen.study, job, self.runner)
            except AnalysisError as error:
                self.fail(index, error)
        return found

    def solve(self, models: Mapping[int, FeModel], points: Mapping[int, Array]) -> dict[int, Array]:
        """The capacity at each row of standard normal values."""
        pressures = {index: np.full(len(rows), np.nan) for index, rows in points.items()}
        places = []
        requests = []
        for index in sorted(points.keys() & models.keys()):
            model = models[index]
            vector = model.study.vector.only(model.variables)
            for row, normals in enumerate(points[index]):
                places.append((index, row))
                requests.append(model.request(vector.point(normals)))
        for place, run in self.runner.stream(enumerate(requests), self.name, len(requests)):
            index, row = places[place]
            if run.outcome.ok:
                pressures[index][row] = run.outcome.pressure
            else:
                self.fail(index, run.outcome.reason)
        return pressures


def by_fe(name: str, specimens: Sequence[Specimen], runner: Runner, solver: str) -> Predictions:
    """One run for each specimen, with any random variables at their medians.

    Those of [fabrication] give it a band too. That is a ratio, so a coarser model serves for it.
    """
    solving = _Solving(name, specimens, runner)
    models = solving.models(solver)
    every = range(len(specimens))
    sizes = [len(models[index].variables) if index in models else 0 for index in every]
    solved = solving.solve(models, {index: np.zeros((1, sizes[index])) for index in every})
    medians = np.concatenate([solved[index] for index in every])
    found = None
    if FE_MODELS[name] == "collapse" and specimens[0].study.builder.fabrication:
        coarser = {index: model.coarser() for index, model in models.items()}
        rough = bands(sizes, partial(solving.solve, coarser))
        found = [band.about(median) for band, median in zip(rough, medians, strict=True)]
    return Predictions(capacities=medians, bands=found, failures=sorted(solving.failures))
