"""Every formula that applies, beside FE, with all that must be said of each."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from hullrel.errors import AnalysisError
from hullrel.formulas.model import Model, Part
from hullrel.orchestrator.analysis.catalogue import Entry, catalogue
from hullrel.orchestrator.commands.check.counterparts import counterparts, solve_modes
from hullrel.orchestrator.commands.check.result import CheckResult
from hullrel.orchestrator.runs.runner import Runner
from hullrel.study.study import Study

Ask = Callable[[Model, Part], list[str]]
# So many formulas are always named one by one.
_FEW = 3


@dataclass
class _Shared:
    """A remark, with the formulas and segments that it is made of."""

    names: list[str] = field(default_factory=list)
    segments: set[int] = field(default_factory=set)


def _shared(formulas: dict[str, Entry], ask: Ask) -> dict[str, _Shared]:
    found: dict[str, _Shared] = defaultdict(_Shared)
    for name, entry in formulas.items():
        for model, part in entry.parts:
            for text in ask(model, part):
                found[text].segments.add(part.index)
                if name not in found[text].names:
                    found[text].names.append(name)
    return found


def _subject(shared: _Shared, formulas: dict[str, Entry], several: bool) -> str:
    """Who a remark is about, in the singular. A long list is given by its exceptions."""
    there = [name for name, entry in formulas.items() if shared.segments & entry.by_segment.keys()]
    others = [name for name in there if name not in shared.names]
    if len(shared.names) == 1:
        who = shared.names[0]
    elif len(shared.names) <= max(len(others), _FEW):
        who = f"each of {', '.join(shared.names)}"
    else:
        who = f"every formula but {', '.join(others)}" if others else "every formula"
    if several:
        return f"on segment {', '.join(map(str, sorted(shared.segments)))}, {who}"
    return who


def _remarks(formulas: dict[str, Entry], several: bool) -> list[str]:
    """What many formulas have in common is said once, so that thirty of them stay readable."""
    faults: dict[str, list[str]] = defaultdict(list)
    for fault, shared in _shared(formulas, Model.out_of_range).items():
        faults[_subject(shared, formulas, several)].append(fault)
    found = [f"{who} is outside its range: {'; '.join(own)}" for who, own in faults.items()]
    tested = {name: entry for name, entry in formulas.items() if entry.tested}
    # The report has every model's assumptions. Those of the tested ones decide the answer.
    for remarks in (_shared(formulas, Model.ignored), _shared(tested, Model.assumed)):
        for text, shared in remarks.items():
            found.append(text.replace("the model", _subject(shared, formulas, several), 1))
    return found


def _warnings(study: Study, formulas: dict[str, Entry]) -> list[str]:
    if not formulas:
        return ["no formula covers this hull's shape", *study.builder.notes]
    segments = range(len(study.builder.hull({}).segments))
    found = _remarks(formulas, several=len(segments) > 1)
    if unsafe := [f"{name} {entry.unsafe:.2f}" for name, entry in formulas.items() if entry.unsafe]:
        found.append(
            "over 10 % unsafe on hulls like this one, with the most that each gives over FE there: "
            + ", ".join(unsafe)
        )
    if unconfirmed := [name for name, entry in formulas.items() if entry.unconfirmed]:
        found.append(
            "unconfirmed, as no source was at hand to check the equations, and so with no pass or "
            f"fail: {', '.join(unconfirmed)}"
        )
    if old := [f"{name} (see {entry.newer})" for name, entry in formulas.items() if entry.newer]:
        found.append(f"rules as they stood in 1994, and since revised: {', '.join(old)}")
    if len(segments) > 1:
        found.append("a formula takes each segment by itself, and does not see the joints")
    covered = {index for entry in formulas.values() for index in entry.by_segment}
    if covered and (left := [str(index) for index in segments if index not in covered]):
        found.append(f"no formula covers segment {', '.join(left)}")
    if plate := formulas.get("roark-plate"):
        found.append(
            "no design rule or tested formula checks a flat end; by roark-plate, one first yields "
            f"at {plate.pressure:.4g} MPa"
        )
    return found + study.builder.notes


def check(study: Study, runner: Runner | None) -> CheckResult:
    """Without a runner, the formulas alone."""
    formulas = catalogue(study)
    warnings = _warnings(study, formulas)
    if runner is None:
        return CheckResult(study=study, formulas=formulas, warnings=warnings)
    try:
        fe, notes = solve_modes(study, runner, {entry.mode for entry in formulas.values()})
    except AnalysisError as error:
        return CheckResult(study=study, formulas=formulas, warnings=warnings, failures=[str(error)])
    return CheckResult(
        study=study,
        formulas=formulas,
        fe=fe,
        counterparts=counterparts(study, fe),
        warnings=warnings + [f"FE: {text}" for text in fe["collapse"].warnings + notes],
        failures=[f"FE {name} failed: {each.reason}" for name, each in fe.items() if not each.ok],
    )
