"""A model's bias and scatter, from a table of collapse tests."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.special import stdtrit

from hullrel.arrays import Array
from hullrel.errors import AnalysisError, InputError, suggest
from hullrel.formulas.library import NAMES
from hullrel.formulas.rough import rough_capacity
from hullrel.orchestrator.analysis.capacity import governing
from hullrel.orchestrator.analysis.catalogue import applicable, spec_for
from hullrel.orchestrator.analysis.fe import FeModel, Job
from hullrel.orchestrator.commands.results import Record, Result
from hullrel.orchestrator.runs.runner import Runner
from hullrel.solvers.protocol import Analysis
from hullrel.study.specimens import Assumptions, Specimen, read_specimens

FE_MODELS: dict[str, Analysis] = {"fe-collapse": "collapse", "fe-buckling": "buckling"}


def _scatter(ratios: Array) -> Record:
    """The mean's interval is Student's. The CoV's is by the bootstrap, as the ratios need not be normal."""
    count, mean = len(ratios), float(ratios.mean()) if len(ratios) else math.nan
    if count < 2:
        return {
            "count": count,
            "mean": mean,
            "cov": math.nan,
            "mean_interval": None,
            "cov_interval": None,
        }
    deviation, rng = ratios.std(ddof=1), np.random.default_rng(0)
    half = stdtrit(count - 1, 0.975) * deviation / math.sqrt(count)
    draws = (rng.choice(ratios, count) for _ in range(2000 if count < 2000 else 400))
    covs = np.array([draw.std(ddof=1) / draw.mean() for draw in draws])
    # Resampling a few tests can only find less scatter, so the normal theory's interval is a floor.
    width = math.exp(stdtrit(count - 1, 0.975) / math.sqrt(2 * (count - 1)))
    low, high = np.percentile(covs, [2.5, 97.5])
    cov = float(deviation / mean)
    return {
        "count": count,
        "mean": mean,
        "cov": cov,
        "mean_interval": [mean - half, mean + half],
        "cov_interval": [min(low, cov / width), max(high, cov * width)],
    }


def _trend(slenderness: Array, ratios: Array) -> Record | None:
    x = slenderness - slenderness.mean() if len(ratios) > 2 else np.zeros(1)
    if not x @ x > 1e-12:
        return None
    slope = x @ ratios / (x @ x)
    half = stdtrit(len(x) - 2, 0.975) * math.sqrt(
        np.sum((ratios - ratios.mean() - slope * x) ** 2) / (len(x) - 2) / (x @ x)
    )
    return {
        "slope": slope,
        "interval": [slope - half, slope + half],
        "significant": bool(abs(slope) > half),
    }


def _summary(specimens: Sequence[Specimen], slenderness: Array, predicted: Array) -> Record:
    ratios = np.array([specimen.pressure for specimen in specimens]) / predicted
    known, series = np.isfinite(ratios), np.array([specimen.series for specimen in specimens])
    summary, groups = _scatter(ratios[known]), dict[str, list[float]]()
    for name, ratio in zip(series[known].tolist(), ratios[known], strict=True):
        groups.setdefault(name, []).append(ratio)
    by_series = {
        name: {
            "count": len(own),
            "mean": np.mean(own),
            "cov": np.std(own, ddof=1) / np.mean(own) if len(own) > 1 else None,
        }
        for name, own in groups.items()
    }
    line = f'model_factor = {{ distribution = "lognormal", mean = {summary["mean"]:.3f}, cov = {summary["cov"]:.3f} }}'
    return summary | {
        "ratios": ratios.tolist(),
        "predicted": predicted.tolist(),
        "trend": _trend(slenderness[known], ratios[known]),
        "series": by_series if 1 < len(groups) < known.sum() else {},
        "model_factor": line if summary["count"] > 1 else None,
    }


@dataclass(frozen=True, kw_only=True, repr=False)
class ValidateResult(Result):
    source: Path
    assumptions: Assumptions
    specimens: list[Specimen]
    # The square root of the yield pressure over the elastic buckling pressure.
    slenderness: list[float]
    models: dict[str, Record]

    def table(self) -> list[Record]:
        return [
            {"model": name} | {key: model[key] for key in ("count", "mean", "cov", "model_factor")}
            for name, model in self.models.items()
        ]

    def by_test(self) -> list[Record]:
        return [
            {
                "test": specimen.label,
                "test_pressure": specimen.pressure,
                "slenderness": self.slenderness[index],
            }
            | {
                f"{name} {what}": model[key][index]
                for name, model in self.models.items()
                for what, key in (("predicted", "predicted"), ("ratio", "ratios"))
            }
            | specimen.carried
            for index, specimen in enumerate(self.specimens)
        ]

    def _body(self) -> Record:
        tests = {
            "tests": [specimen.label for specimen in self.specimens],
            "slenderness": self.slenderness,
        }
        return {
            "models": self.models,
            **tests,
            "assumptions": vars(self.assumptions),
            "input": {"file": self.source},
        }


def _by_formula(name: str, specimens: Sequence[Specimen]) -> tuple[Array, list[str]]:
    predicted, outside = np.full(len(specimens), np.nan), 0
    for index, study in enumerate(specimen.study for specimen in specimens):
        if name in applicable(study):
            ((model, part), *_), (predicted[index], *_) = governing(study, spec_for(study, name))
            outside += bool(model.out_of_range(part))
    skipped = int(np.isnan(predicted).sum())
    notes = [f"{name} does not apply to {skipped} of the tests"] * bool(skipped)
    return predicted, notes + [f"{outside} of the tests are outside the range of {name}"] * bool(
        outside
    )


def _by_fe(
    name: str, specimens: Sequence[Specimen], runner: Runner, solver: str
) -> tuple[Array, list[str]]:
    predicted, requests, failures = np.full(len(specimens), np.nan), [], []
    for index, specimen in enumerate(specimens):
        try:
            job = Job.of(specimen.study, FE_MODELS[name], solver)
            requests.append((index, FeModel.of(specimen.study, job, runner).request({})))
        except AnalysisError as error:
            failures.append(f"{name} failed on {specimen.label}: {error}")
    for index, run in runner.stream(requests, name, len(requests)):
        predicted[index] = run.outcome.pressure or np.nan
        failures += [f"{name} failed on {specimens[index].label}: {run.outcome.reason}"] * (
            not run.outcome.ok
        )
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
    for name in names:
        if name not in (*FE_MODELS, *NAMES):
            raise InputError(f'--model: "{name}" is unknown; {suggest(name, (*FE_MODELS, *NAMES))}')
    specimens, warnings = read_specimens(path, assumptions)
    slenderness, models, failures = np.array(list(map(_slenderness, specimens))), {}, list[str]()
    for name in names:
        predicted, notes = (
            _by_fe(name, specimens, runner, solver)
            if name in FE_MODELS
            else _by_formula(name, specimens)
        )
        (failures if name in FE_MODELS else warnings).extend(notes)
        models[name] = summary = _summary(specimens, slenderness, predicted)
        if summary["count"] < 10:
            (warnings if summary["count"] else failures).append(
                f"{name} rests on {summary['count']} tests, too few for a model factor"
            )
        if summary["trend"] and summary["trend"]["significant"]:
            warnings.append(
                f"the bias of {name} changes with slenderness, so one factor does not suit every hull"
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
