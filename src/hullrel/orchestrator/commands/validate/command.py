"""Each model's prediction of each test, and the result that sets them side by side."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hullrel.arrays import Array
from hullrel.errors import AnalysisError, InputError, suggest
from hullrel.formulas.library import NAMES
from hullrel.formulas.rough import rough_capacity
from hullrel.orchestrator.analysis.catalogue import applicable, spec_for
from hullrel.orchestrator.analysis.closed_form import governing
from hullrel.orchestrator.analysis.fe import FeModel, Job
from hullrel.orchestrator.commands.results import Record, Result
from hullrel.orchestrator.commands.validate.bias import Bias, bias_of
from hullrel.orchestrator.runs.runner import Runner
from hullrel.solvers.protocol import Analysis
from hullrel.study.specimens import Assumptions, Specimen, read_specimens

FE_MODELS: dict[str, Analysis] = {"fe-collapse": "collapse", "fe-buckling": "buckling"}
_ENOUGH_TESTS = 10


@dataclass(frozen=True, kw_only=True, repr=False)
class ValidateResult(Result):
    source: Path
    assumptions: Assumptions
    specimens: list[Specimen]
    # The square root of the yield pressure over the elastic buckling pressure.
    slenderness: list[float]
    models: dict[str, Bias]

    def table(self) -> list[Record]:
        return [
            {
                "model": name,
                "count": bias.count,
                "mean": bias.mean,
                "cov": bias.cov,
                "model_factor": bias.model_factor,
            }
            for name, bias in self.models.items()
        ]

    def by_test(self) -> list[Record]:
        """A flat row for each test, with the columns that its table carried."""
        rows = []
        for index, specimen in enumerate(self.specimens):
            row: Record = {
                "test": specimen.label,
                "test_pressure": specimen.pressure,
                "slenderness": self.slenderness[index],
            }
            for name, bias in self.models.items():
                row[f"{name} predicted"] = bias.predicted[index]
                row[f"{name} ratio"] = bias.ratios[index]
            rows.append(row | specimen.carried)
        return rows

    def _body(self) -> Record:
        return {
            "models": self.models,
            "tests": [specimen.label for specimen in self.specimens],
            "slenderness": self.slenderness,
            "assumptions": self.assumptions,
            "input": {"file": self.source},
        }


def _by_formula(name: str, specimens: Sequence[Specimen]) -> tuple[Array, list[str]]:
    """The capacities, and warnings."""
    predicted = np.full(len(specimens), np.nan)
    outside = 0
    for index, specimen in enumerate(specimens):
        if name in applicable(specimen.study):
            parts, capacities = governing(specimen.study, spec_for(specimen.study, name))
            model, part = parts[0]
            predicted[index] = capacities[0]
            if model.out_of_range(part):
                outside += 1
    warnings = []
    if skipped := int(np.isnan(predicted).sum()):
        warnings.append(f"{name} does not apply to {skipped} of the tests")
    if outside:
        warnings.append(f"{outside} of the tests are outside the range of {name}")
    return predicted, warnings


def _by_fe(
    name: str, specimens: Sequence[Specimen], runner: Runner, solver: str
) -> tuple[Array, list[str]]:
    """The capacities, and failures."""
    requests = []
    failures = []
    for index, specimen in enumerate(specimens):
        try:
            job = Job.of(specimen.study, FE_MODELS[name], solver)
            requests.append((index, FeModel.of(specimen.study, job, runner).request({})))
        except AnalysisError as error:
            failures.append(f"{name} failed on {specimen.label}: {error}")
    predicted = np.full(len(specimens), np.nan)
    for index, run in runner.stream(requests, name, len(requests)):
        if run.outcome.ok:
            predicted[index] = run.outcome.pressure
        else:
            failures.append(f"{name} failed on {specimens[index].label}: {run.outcome.reason}")
    return predicted, sorted(failures)


def _slenderness(specimen: Specimen) -> float:
    hull = specimen.study.builder.hull({})
    return math.sqrt(rough_capacity(hull, buckling=False) / rough_capacity(hull, yielding=False))


def validate(
    path: Path,
    names: Sequence[str],
    runner: Runner,
    assumptions: Assumptions,
    solver: str = "builtin",
) -> ValidateResult:
    """The bias of each model in `names`, on the table of tests at `path`."""
    known = (*FE_MODELS, *NAMES)
    for name in names:
        if name not in known:
            raise InputError(f'--model: "{name}" is unknown; {suggest(name, known)}')
    specimens, warnings = read_specimens(path, assumptions)
    slenderness = np.array([_slenderness(specimen) for specimen in specimens])
    models = {}
    failures = []
    for name in names:
        if name in FE_MODELS:
            predicted, failed = _by_fe(name, specimens, runner, solver)
            failures += failed
        else:
            predicted, notes = _by_formula(name, specimens)
            warnings += notes
        bias = models[name] = bias_of(specimens, slenderness, predicted)
        too_few = f"{name} rests on {bias.count} tests, too few for a model factor"
        if bias.count == 0:
            failures.append(too_few)
        elif bias.count < _ENOUGH_TESTS:
            warnings.append(too_few)
        if bias.trend and bias.trend.significant:
            warnings.append(
                f"the bias of {name} changes with slenderness, "
                "so one factor does not suit every hull"
            )
    return ValidateResult(
        source=path,
        assumptions=assumptions,
        specimens=specimens,
        slenderness=slenderness.tolist(),
        models=models,
        warnings=warnings,
        failures=failures,
    )
