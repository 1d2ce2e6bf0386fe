"""What is asked of the reliability methods: the chance that any of some limit states fails."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hullrel.arrays import Values
from hullrel.orchestrator.analysis.capacity import FACTOR, OfValues, variables_of
from hullrel.orchestrator.analysis.exposure import RATE, readings_of
from hullrel.orchestrator.analysis.functions import survived_margins
from hullrel.orchestrator.analysis.prepared import Prepared
from hullrel.reliability.distributions import Distribution
from hullrel.reliability.posterior import Reading, given
from hullrel.reliability.problem import Problem
from hullrel.reliability.vector import RandomVector
from hullrel.study.schema.analysis import AnalysisSpec

_ROUGH_COV = 0.04


@dataclass(frozen=True, kw_only=True)
class Question:
    """Failure is where any margin is zero or less."""

    vector: RandomVector
    # By limit state: a margin for each of its links.
    margins: Mapping[str, Sequence[OfValues]]
    settings: AnalysisSpec
    is_system: bool = False
    # How far the surrogates' own errors may lower and raise beta.
    surrogate_error: tuple[float, float] | None = None
    # Why a surrogate in it cannot be trusted.
    refusal: str | None = None
    # For FE with no surrogate: the variables that each cost a run to change.
    costly_inputs: tuple[str, ...] | None = None
    # Variables that are held at these values, and are no longer in the vector.
    fixed: Mapping[str, float] = field(default_factory=dict)
    # The evidence: what was measured, and margins that are known to be above zero.
    readings: Mapping[str, Reading] = field(default_factory=dict)
    survived: Sequence[OfValues] = ()
    # Whether the hull is known to have borne more than it will ever meet.
    proven: bool = False

    @property
    def methods(self) -> list[str]:
        """Those that the study asks for, and that can answer."""
        if self.is_system or self.survived:
            return ["auto"]
        return self.settings.methods

    @cached_property
    def _informed(self) -> RandomVector:
        return given(self.vector, self.readings)

    def roughly(self) -> "Question":
        """As well checked, but sampled only to about 0.02 in beta: for the points of a curve."""
        target_cov = max(self.settings.target_cov, _ROUGH_COV)
        return replace(self, settings=self.settings.model_copy(update={"target_cov": target_cov}))

    def problem_of(self, margin: OfValues) -> Problem:
        return Problem(self._informed, lambda values: margin({**self.fixed, **values}))

    @property
    def links(self) -> list[Problem]:
        return [self.problem_of(margin) for own in self.margins.values() for margin in own]

    def with_marginal(self, name: str, marginal: Distribution) -> "Question":
        marginals = {**self.vector.marginals, name: marginal}
        return replace(self, vector=RandomVector(marginals, self.vector.correlations))

    def with_median(self, name: str) -> "Question":
        """With one variable held at its median."""
        median = self._informed.point(np.zeros(len(self.vector)))[name]
        rest = self.vector.only(set(self.vector.names) - {name})
        return replace(self, vector=rest, fixed={**self.fixed, name: median})


def _joint_names(member: Prepared) -> dict[str, str]:
    """In a system the members share the hull and its load, and each keeps its own factor."""
    own = member.capacity.own if member.capacity else {}
    return {
        name: f"{member.name}.{name}" for name in own if name.endswith(FACTOR) or name == "limit"
    }


def _joined(member: Prepared, margin: OfValues, is_system: bool) -> OfValues:
    """A member's margin, as a function of the question's values."""
    if not is_system:
        return margin
    return lambda values: margin(own_values(member, values))


def own_values(member: Prepared, values: Values) -> Values:
    """A question's values under the names that one of its members knows them by."""
    joint = _joint_names(member)
    return {**values, **{name: values[path] for name, path in joint.items() if path in values}}


def _surrogate_error(members: Sequence[Prepared]) -> tuple[float, float] | None:
    """A system's beta moves no further than that of the member which moves most."""
    errors = [member.learned.beta_error for member in members if member.learned]
    if not errors:
        return None
    return min(below for below, _ in errors), max(above for _, above in errors)


def _refusal(members: Sequence[Prepared], is_system: bool) -> str | None:
    for member in members:
        ages = (each.learned for each in (member, member.new) if each)
        reason = next((each.reason for each in ages if each and each.reason), None)
        if not is_system:
            return reason
        if reason or member.direct:
            return f"its limit state {member.name} has no trusted formula or surrogate"
    return None


def _is_proven(members: Sequence[Prepared]) -> bool:
    """Whether a fixed test pressure was no lower than the highest load that can come."""
    study = members[0].study
    if any(member.year or not member.tests for member in members):
        return False
    loads = study.vector.only(name for name in study.vector.names if name.startswith("load."))
    highest = study.pressure({name: each.upper for name, each in loads.marginals.items()})
    fixed = (test for test in members[0].tests if test.test not in study.vector.marginals)
    return any(test.pressure({}) >= highest for test in fixed)


def _of_evidence(members: Sequence[Prepared]) -> list[str]:
    """The variables that evidence and corrosion bring."""
    study = members[0].study
    names = [RATE] if any(member.year for member in members) else []
    names += [test.test for member in members for test in member.tests if test.test]
    if members[0].informed:
        names += [*study.evidence.measurements, *study.evidence.names]
    return names


def question_of(*members: Prepared) -> Question:
    """Of one limit state, or of several as a series system."""
    study = members[0].study
    is_system = len(members) > 1
    informed = members[0].informed
    shared = set(_of_evidence(members))
    survived = survived_margins(study) if informed else []
    own: dict[str, Distribution] = {}
    margins: dict[str, Sequence[OfValues]] = {}
    for member in sorted(members, key=lambda member: member.name):
        names = _joint_names(member) if is_system else {}
        for name, marginal in member.problem.vector.marginals.items():
            if member.capacity and name in member.capacity.own:
                own[names.get(name, name)] = marginal
            else:
                shared.add(name)
        margins[member.name] = [_joined(member, each, is_system) for each in member.margins]
        survived += [_joined(member, each, is_system) for each in member.survived]
    variables = variables_of(study, shared)
    first = members[0]
    return Question(
        vector=RandomVector({**variables.marginals, **own}, variables.correlations),
        margins=margins,
        settings=study.spec.analysis,
        surrogate_error=_surrogate_error(members),
        is_system=is_system,
        readings=readings_of(study) if informed else {},
        survived=survived,
        proven=_is_proven(members),
        refusal=_refusal(members, is_system),
        costly_inputs=tuple(first.fe.inputs.names) if first.fe and first.direct else None,
    )
