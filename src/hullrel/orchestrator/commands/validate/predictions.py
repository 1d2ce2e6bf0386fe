"""What each model predicts for each specimen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from hullrel.arrays import Array
from hullrel.errors import AnalysisError
from hullrel.orchestrator.analysis.catalogue import applicable, spec_for
from hullrel.orchestrator.analysis.closed_form import governing
from hullrel.orchestrator.analysis.fe import FeModel, Job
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


def by_fe(name: str, specimens: Sequence[Specimen], runner: Runner, solver: str) -> Predictions:
    """One run for each specimen. One that has [fabrication] gets its median and band instead."""
    models: dict[int, FeModel] = {}
    failures = set()
    for index, specimen in enumerate(specimens):
        try:
            job = Job.of(specimen.study, FE_MODELS[name], solver)
            models[index] = FeModel.of(specimen.study, job, runner)
        except AnalysisError as error:
            failures.add(f"{name} failed on {specimen.label}: {error}")
    vectors = {index: model.study.vector.only(model.variables) for index, model in models.items()}

    def solve(points: Mapping[int, Array]) -> dict[int, Array]:
        pressures = {index: np.full(len(rows), np.nan) for index, rows in points.items()}
        places = []
        requests = []
        for index in sorted(points.keys() & models.keys()):
            for row, normals in enumerate(points[index]):
                places.append((index, row))
                requests.append(models[index].request(vectors[index].point(normals)))
        for place, run in runner.stream(enumerate(requests), name, len(requests)):
            index, row = places[place]
            if run.outcome.ok:
                pressures[index][row] = run.outcome.pressure
            else:
                failures.add(f"{name} failed on {specimens[index].label}: {run.outcome.reason}")
        return pressures

    sizes = [len(vectors.get(index, ())) for index in range(len(specimens))]
    found = bands(sizes, solve)
    as_built = FE_MODELS[name] == "collapse" and specimens[0].study.builder.fabrication
    return Predictions(
        capacities=np.array([band.median for band in found]),
        bands=found if as_built else None,
        failures=sorted(failures),
    )
