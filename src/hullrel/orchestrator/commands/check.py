"""Formulas beside finite elements, mode by mode, at the mean values."""

from dataclasses import dataclass, field, replace

import numpy as np

from hullrel.errors import AnalysisError, InputError
from hullrel.formulas.library import NAMES
from hullrel.formulas.mechanics.bryant import overall_buckling
from hullrel.formulas.mechanics.cylinder import Cylinder
from hullrel.formulas.mechanics.frame_yield import TOLERANCE
from hullrel.hull import Hull, Imperfection
from hullrel.inputs.units import convert
from hullrel.orchestrator.analysis.catalogue import Entry, catalogue
from hullrel.orchestrator.analysis.fe import FeModel, Job
from hullrel.orchestrator.commands.results import Record, Result
from hullrel.orchestrator.runs.runner import Runner
from hullrel.solvers import Outcome
from hullrel.study.paths import resolve, study_columns
from hullrel.study.study import Study

_MOST_SWEPT = 200


@dataclass(frozen=True)
class Counterpart:
    """The FE result that stands beside the formulas of one mode."""

    pressure: float
    waves: int | None
    what: str


@dataclass(frozen=True)
class Governing:
    mode: str
    model: str
    pressure: float
    fe_mode: str | None
    fe_location: str | None


@dataclass(frozen=True, kw_only=True, repr=False)
class CheckResult(Result):
    study: Study
    formulas: dict[str, Entry]
    fe: dict[str, Outcome] = field(default_factory=dict)
    counterparts: dict[str, Counterpart] = field(default_factory=dict)
    swept: str | None = None
    sweep: list[Record] = field(default_factory=list)

    @property
    def load(self) -> float | None:
        return self.study.pressure({}) if self.study.spec.load else None

    @property
    def governing(self) -> Governing:
        """The weakest single mode among the tested formulas, and the mode that FE finds."""
        tested = {name: entry for name, entry in self.formulas.items() if entry.tested}
        single = {
            name: entry for name, entry in tested.items() if entry.mode != "collapse"
        } or tested
        name = min(single, key=lambda key: single[key].pressure)
        collapse = self.fe.get("collapse", Outcome())
        entry = single[name]
        return Governing(entry.mode, name, entry.pressure, collapse.mode, collapse.location)

    def described(self, entry: Entry) -> Record:
        fe = self.counterparts.get(entry.mode)
        row = {
            "mode": entry.mode,
            "pressure": entry.pressure,
            "in_range": not entry.out_of_range,
            "elastic": entry.elastic,
        }
        row |= {
            "fe": fe and fe.pressure,
            "ratio": fe and (entry.elastic or entry.pressure) / fe.pressure,
        }
        if rule := entry.rule:
            allowable = min(rule.allowable.values())
            passes = None if self.load is None else allowable >= self.load and not rule.broken
            row |= {"characteristic": entry.pressure, "allowable": allowable, "passes": passes}
        return row

    def table(self) -> list[Record]:
        order = list(dict.fromkeys(entry.mode for entry in self.formulas.values()))
        return sorted(
            ({"model": name} | self.described(entry) for name, entry in self.formulas.items()),
            key=lambda row: order.index(row["mode"]),
        )

    def _body(self) -> Record:
        formulas = {
            name: self.described(entry)
            | {
                "out_of_range": entry.out_of_range,
                "source": entry.source,
                "segments": entry.by_segment,
            }
            | (
                {"allowable_by_criterion": entry.rule.allowable, "broken_limits": entry.rule.broken}
                if entry.rule
                else {}
            )
            for name, entry in self.formulas.items()
        }
        fe = {name: self.fe.get(name, Outcome()).pressure for name in ("buckling", "collapse")}
        return {
            "formulas": formulas,
            "fe": fe
            | {"by_mode": {mode: vars(found) for mode, found in self.counterparts.items()}},
            "not_applicable": [name for name in NAMES if name not in self.formulas],
            "governing": self.governing,
            "pressure": self.load,
            "sweep": {"parameter": self.swept, "rows": self.sweep} if self.swept else None,
        }


def _out_of_round(hull: Hull) -> Hull:
    """As the frame-yield formulas take it: with its overall imperfections, or else 0.5 % of R."""
    if any(shape.kind in ("overall", "profile") for shape in hull.imperfections):
        return hull
    buckles = [
        overall_buckling(Cylinder.of(hull, index))
        for index, segment in enumerate(hull.segments)
        if segment.frames
    ]
    return replace(
        hull,
        imperfections=(
            Imperfection(
                kind="overall",
                waves=min(int(min(buckles).waves), 6),
                amplitude=TOLERANCE * hull.radius,
            ),
        ),
    )


def _fe(study: Study, runner: Runner, modes: set[str]) -> tuple[dict[str, Outcome], list[str]]:
    job = Job.of(study, "collapse")
    model = FeModel.of(study, job, runner)
    hull = model.request({}).case.hull
    requests = {
        "buckling": replace(job, analysis="buckling", every_mode=True).request(hull),
        "collapse": model.request({}),
    }
    if "interframe collapse" in modes:
        requests["interframe collapse"] = job.request(
            replace(
                hull,
                imperfections=tuple(
                    shape for shape in hull.imperfections if shape.kind == "interframe"
                ),
            )
        )
    if "overall collapse" in modes:
        requests["overall collapse"] = job.request(_out_of_round(hull))
    return {
        name: run.outcome
        for name, run in zip(requests, runner.run(list(requests.values()), "check"), strict=True)
    }, model.notes


def _counterparts(study: Study, fe: dict[str, Outcome]) -> dict[str, Counterpart]:
    kinds = {
        "collapse": "the study's imperfections",
        "interframe collapse": "round frames",
        "overall collapse": "out-of-round frames",
    }
    found = {
        mode: Counterpart(
            outcome.pressure,
            outcome.waves,
            f"collapse with {kinds[mode]}; {outcome.mode} mode, at {outcome.location}",
        )
        for mode, outcome in fe.items()
        if mode in kinds and outcome.pressure
    }
    framed = any(segment.frames for segment in study.builder.hull({}).segments)
    names = {
        "overall buckling": "overall",
        "interframe buckling": "interframe" if framed else "overall",
        "dome buckling": "dome",
        "tripping": "tripping",
    }
    for mode, name in names.items():
        if lowest := fe["buckling"].by_mode.get(name):
            found[mode] = Counterpart(
                lowest["pressure"], int(lowest["waves"]), f"lowest elastic {name} mode"
            )
    return found


def check(study: Study, runner: Runner | None) -> CheckResult:
    """Without a runner, the formulas alone."""
    formulas = catalogue(study)
    warnings = [
        f"{name} is outside its range: {'; '.join(entry.out_of_range)}"
        for name, entry in formulas.items()
        if entry.out_of_range
    ]
    warnings += study.builder.notes
    if runner is None:
        return CheckResult(study=study, formulas=formulas, warnings=warnings)
    try:
        fe, notes = _fe(study, runner, {entry.mode for entry in formulas.values()})
    except AnalysisError as error:
        return CheckResult(study=study, formulas=formulas, warnings=warnings, failures=[str(error)])
    failures = [
        f"FE {name} failed: {outcome.reason}" for name, outcome in fe.items() if not outcome.ok
    ]
    warnings += [f"FE: {text}" for text in fe["collapse"].warnings + notes]
    return CheckResult(
        study=study,
        formulas=formulas,
        fe=fe,
        counterparts=_counterparts(study, fe),
        warnings=warnings,
        failures=failures,
    )


def _sweep_values(study: Study, text: str) -> tuple[str, list[float]]:
    name, _, listed = text.partition("=")
    try:
        column, parts = resolve(name.strip(), study_columns(study.spec)), listed.split(":")
        if column.dimension is None or not listed:
            raise InputError(
                "name a physical number and its values, "
                "as in thickness=18:28:6 or thickness=18,20,23"
            )
        if len(parts) != 3:
            return column.key, [
                convert(part, column.dimension) for part in listed.split(",")[:_MOST_SWEPT]
            ]
        if not (parts[2].strip().isdecimal() and 2 <= int(parts[2]) <= _MOST_SWEPT):
            raise InputError(f"FROM:TO:COUNT needs a whole COUNT from 2 to {_MOST_SWEPT}")
        return column.key, np.linspace(
            convert(parts[0], column.dimension), convert(parts[1], column.dimension), int(parts[2])
        ).tolist()
    except InputError as error:
        raise study.error("--sweep", str(error)) from None


def check_sweep(study: Study, runner: Runner | None, text: str) -> CheckResult:
    path, values = _sweep_values(study, text)
    variants = [
        study.varied({path: value}, source=f"{study.source}, with {path} = {value:g}")
        for value in values
    ]
    result, rows, failures = check(study, runner), [], []
    for value, variant in zip(values, variants, strict=True):
        found = check(variant, runner)
        fe = {
            f"fe {name}": outcome.pressure
            for name, outcome in found.fe.items()
            if name == "buckling"
        }
        fe |= {
            f"fe {mode}": counterpart.pressure for mode, counterpart in found.counterparts.items()
        }
        rows.append(
            {path: value} | {name: entry.pressure for name, entry in found.formulas.items()} | fe
        )
        failures += [f"at {path} = {value:g}: {text}" for text in found.failures]
    return replace(result, swept=path, sweep=rows, failures=result.failures + failures)
