"""Every limit state of a study, and its system, each with its checked beta."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from hullrel.errors import AnalysisError
from hullrel.orchestrator.analysis.beta.answer import Answer
from hullrel.orchestrator.analysis.beta.checked import checked_beta
from hullrel.orchestrator.analysis.beta.question import question_of
from hullrel.orchestrator.analysis.fe.nearby import Nearby
from hullrel.orchestrator.analysis.prepared import Prepared, check_runnable, prepare
from hullrel.orchestrator.runs.progress import RUNS_TO_LEARN
from hullrel.orchestrator.runs.runner import Runner
from hullrel.study.limit_states import LimitState
from hullrel.study.study import Study

SYSTEM = "system"
# The least loss of capacity from which the effect of the mesh on beta is found.
_PROBE = 0.03


def _unused(prepared: Prepared) -> list[str]:
    """Evidence, corrosion and methods of the study's that do not bear on this limit state."""
    study = prepared.study
    evidence = study.evidence
    notes = []
    if evidence.tests and not prepared.state.has_capacity:
        notes.append("a survived pressure or depth has no effect on it, as it has no capacity")
    if prepared.tests and prepared.state.spec.model == "fe-displacement":
        notes.append(
            "a survived test is taken to show that the deflection stayed within `limit`; "
            "if it was not measured, `prior_beta` is the answer"
        )
    if study.corrosion_years and not prepared.corrodes:
        notes.append("[corrosion] has no effect on an expression, which knows nothing of the hull")
    others = [name for name in study.spec.analysis.methods if name != "auto"]
    if others and (prepared.tests or evidence.survived):
        notes.append(f"with a survived test only `auto` is used, and not {', '.join(others)}")
    return notes


@dataclass(frozen=True)
class Assessed:
    """One limit state or a system. It has no members if they could not be prepared."""

    name: str
    answer: Answer
    members: tuple[Prepared, ...] = ()

    @property
    def warnings(self) -> list[str]:
        """Each starts with its name. A system leaves its members' own to them."""
        own = []
        if len(self.members) == 1:
            own = self.members[0].warnings + _unused(self.members[0])
        return [f"{self.name}: {text}" for text in own + self.answer.warnings]

    @property
    def failures(self) -> list[str]:
        return [f"{self.name}: {text}" for text in self.answer.failures + self.answer.unmet]


@dataclass(frozen=True)
class Assessment:
    study: Study
    limit_states: dict[str, Assessed]
    system: Assessed | None

    @property
    def everything(self) -> list[Assessed]:
        return [*self.limit_states.values(), *filter(None, [self.system])]

    @property
    def warnings(self) -> list[str]:
        notes = self.study.builder.notes if self.study.has_hull else []
        own = (text for each in self.everything for text in each.warnings)
        return list(dict.fromkeys([*self.study.notes, *notes, *own]))

    @property
    def failures(self) -> list[str]:
        return [*self.study.doubts, *(text for each in self.everything for text in each.failures)]

    @property
    def worst(self) -> Assessed | None:
        """The system, or a limit state outside it that is likelier to fail."""
        inside = self.study.spec.analysis.system if self.system else []
        outside = [each for name, each in self.limit_states.items() if name not in inside]
        return likeliest([*filter(None, [self.system]), *outside])


def as_new(study: Study) -> list[str]:
    """The warning of a command that takes no notice of [corrosion]."""
    if not study.corrosion_years:
        return []
    return ["these figures are for the new hull; `hullrel run` gives beta by year of [corrosion]"]


def as_drawn(study: Study) -> list[str]:
    """The warning of a command that has no budget, for the collapse of a hull that is not built."""
    models = {state.spec.model for state in study.limit_states.values() if state.kind == "fe"}
    if study.spec.fabrication or not models - {"fe-buckling"}:
        return []
    return [
        "the study has no [fabrication], so FE has only the shapes and stresses that it lists. "
        "Others can take a third of the strength; add the table, or see `hullrel run`'s budget"
    ]


def likeliest(assessed: Iterable[Assessed]) -> Assessed | None:
    """The one with the lowest beta, of those that have one or a bound on it."""
    known = [(beta, each) for each in assessed if (beta := each.answer.least_beta) is not None]
    return min(known, key=lambda pair: pair[0])[1] if known else None


def _with_nearby_runs(prepared: Prepared, answer: Answer) -> Answer:
    """For FE: the mesh's effect on beta, and the neighbours of a wave number that was searched."""
    if prepared.fe is None or not answer.trusted or answer.beta is None:
        return answer
    nearby = Nearby.of(prepared.fe, answer.design_point)
    answer = replace(answer, warnings=answer.warnings + nearby.worse_waves())
    if prepared.direct or (error := nearby.mesh_error()) is None:
        return answer
    # The change is far smaller than a sample's scatter, so it is scaled down from a larger one.
    weaker = checked_beta(question_of(prepared.weakened(1 - max(error, _PROBE)))).beta
    if weaker is None or answer.beta is None:
        return answer
    return replace(answer, mesh_error=abs(answer.beta - weaker) * error / max(error, _PROBE))


def _runs_for(states: list[LimitState]) -> int:
    return RUNS_TO_LEARN * sum(state.kind == "fe" for state in states)


def assess_state(study: Study, state: LimitState, runner: Runner, locate: bool) -> Assessed:
    runner.progress.stage(state.name, _runs_for([state]))
    try:
        prepared = prepare(study, state, runner)
    except AnalysisError as error:
        return Assessed(state.name, Answer.refused(study.spec.analysis.methods, str(error)))
    so_far = prepared.learned.history[-1].beta if prepared.learned else None
    runner.progress.step("sampling", 0, so_far)
    answer = checked_beta(question_of(prepared), every_method=True, locate=locate)
    return Assessed(state.name, _with_nearby_runs(prepared, answer), (prepared,))


def assess_system(states: list[Assessed]) -> Assessed:
    if missing := [each.name for each in states if not each.members]:
        reason = f"its limit state {missing[0]} has no trusted formula or surrogate"
        return Assessed(SYSTEM, Answer.refused(["auto"], reason))
    members = tuple(each.members[0] for each in states)
    question = replace(question_of(*members), is_system=True)
    meshes = [each.answer.mesh_error for each in states if each.answer.mesh_error is not None]
    answer = replace(checked_beta(question), mesh_error=max(meshes, default=None))
    return Assessed(SYSTEM, answer, members)


def assess(
    study: Study, runner: Runner, names: Iterable[str] | None = None, *, locate: bool = False
) -> Assessment:
    """The named limit states, by default all; and the system, if they include its members.

    With `locate`, each has a design point even if the study's methods give none.
    """
    states = [study.limit_states[name] for name in names or study.limit_states]
    check_runnable(study, states)
    found = {}
    for place, state in enumerate(states, start=1):
        with runner.progress.before(_runs_for(states[place:])):
            found[state.name] = assess_state(study, state, runner, locate)
    members = study.spec.analysis.system
    if not members or not found.keys() >= set(members):
        return Assessment(study, found, None)
    runner.progress.stage(SYSTEM)
    return Assessment(study, found, assess_system([found[name] for name in members]))
