"""The budget of a formula: the causes that apply to it."""

import math
from dataclasses import replace

from scipy.special import chdtrc, stdtr

from hullrel.inputs.quantities import mean_of
from hullrel.orchestrator.analysis.budget import omissions
from hullrel.orchestrator.analysis.budget.cause import Budget, Cause, beta_of, guarded, with_factor
from hullrel.orchestrator.analysis.budget.tested import FORMULAS, Tested
from hullrel.orchestrator.analysis.capacity import FACTOR
from hullrel.orchestrator.analysis.closed_form import closed_form, governing
from hullrel.orchestrator.analysis.prepared import Prepared
from hullrel.reliability.distributions import Distribution
from hullrel.study.study import Study

# Tests disagree with a factor if they would lie so far from it less often than this.
_CHANCE = 0.05


def _tests_of(prepared: Prepared) -> Tested | None:
    parts, _ = governing(prepared.study, prepared.state.spec)
    if not all(part.segment.frames for _, part in parts):
        return None
    return FORMULAS.get(str(prepared.state.spec.model))


def _disagree(tests: Tested, factor: Distribution) -> bool:
    """On the unsafe side: a lower mean by Student's test, or a wider scatter by chi-square."""
    freedom = tests.count - 1
    deviation = tests.mean * tests.cov
    distance = (factor.mean - tests.mean) / (deviation / math.sqrt(tests.count))
    wider = freedom * (deviation / factor.std) ** 2
    return bool(min(stdtr(freedom, -distance), chdtrc(freedom, wider)) < _CHANCE)


def _model_factor(prepared: Prepared) -> tuple[Cause | None, list[str]]:
    """With the factor of our own tests; and a warning, if the published one is not theirs."""
    assert prepared.capacity is not None
    if (tests := _tests_of(prepared)) is None:
        return None, []
    own = prepared.capacity.own.get(FACTOR, 1.0)
    note = (
        f"hullrel's {tests.count} tests within the model's range give a factor of "
        f"{tests.mean:.2f} with a CoV of {tests.cov:.0%}"
    )
    if isinstance(own, Distribution):
        note += f", against {own.mean:.2f} and {own.std / mean_of(own):.0%} here"
    cause = with_factor(
        prepared, Distribution(tests.mean, tests.mean * tests.cov, "lognormal"), note
    )
    published = prepared.state.spec.model_factor is None
    if published and isinstance(own, Distribution) and _disagree(tests, own):
        return cause, [f"tests disagree with its published factor: {note}"]
    return cause, []


def _with(prepared: Prepared, study: Study) -> Prepared | None:
    """For a changed study. None if the formula takes no notice of the change."""
    assert prepared.capacity is not None
    capacity = closed_form(study, prepared.state)
    same = math.isclose(capacity.nominal, prepared.capacity.nominal)
    if same and capacity.own == prepared.capacity.own:
        return None
    return replace(prepared, study=study, capacity=capacity)


def _lowest(prepared: Prepared, changes: list[omissions.Change]) -> Cause | None:
    causes = [
        Cause(beta_of(changed), change.words, change.line)
        for change in changes
        if (changed := _with(prepared, change.applied(prepared.study)))
    ]
    return min(causes, key=lambda cause: cause.beta or -math.inf, default=None)


def _any_waves(prepared: Prepared) -> Cause | None:
    study = prepared.study
    for index in omissions.chosen_waves(study):
        study = omissions.without_waves(study, index)
    if (changed := _with(prepared, study)) is None:
        return None
    note = "the study chooses its wave numbers, and a real hull may have the worst"
    return Cause(beta_of(changed), note, "# remove `waves` from each [[imperfection]]")


def formula_causes(prepared: Prepared) -> tuple[Budget, list[str]]:
    """With its warnings. A formula that was fitted to tests holds their shapes and stresses."""
    if prepared.state.kind != "model":
        return {}, []
    study = prepared.study
    factor, warnings = _model_factor(prepared)
    causes = {
        "model_factor": factor,
        "wave_number": guarded("another wave number", lambda: _any_waves(prepared)),
        "ends": guarded("other ends", lambda: _lowest(prepared, omissions.other_ends(study))),
    }
    if not study.spec.fabrication:
        causes["residual_stress"] = guarded(
            "residual stress", lambda: _lowest(prepared, omissions.residual_stresses(study)[:1])
        )
    return {name: cause for name, cause in causes.items() if cause}, warnings
