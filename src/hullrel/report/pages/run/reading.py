"""A result of `run` as its page reads it: what may be shown, what governs, and their names."""

import math
from dataclasses import dataclass
from functools import cached_property

from hullrel.formulas.model import Part
from hullrel.inputs.units import DEPTH, PRESSURE
from hullrel.orchestrator.analysis.beta.answer import Answer
from hullrel.orchestrator.analysis.closed_form import governing
from hullrel.orchestrator.commands.run.limit_states import LimitStateResult, Reliability
from hullrel.orchestrator.commands.run.result import RunResult
from hullrel.report import words
from hullrel.report.formats import Units, odds
from hullrel.solvers import Outcome
from hullrel.study.study import Study

# The mode that FE would name, for each of a formula's that is as exact.
_FORMULA_MODES = {
    "interframe collapse": "interframe",
    "interframe buckling": "interframe",
    "overall collapse": "overall",
    "overall buckling": "overall",
    "tripping": "tripping",
    "dome buckling": "dome",
    "flat end yield": "plate",
}


def least_beta(found: Reliability) -> float:
    beta = found.answer.least_beta
    return math.inf if beta is None else beta


def chance_in_words(answer: Answer) -> str:
    """As in "about 1 in 4,300 (beta 3.50)", for an answer that is trusted."""
    if answer.beta is not None:
        return f"{odds(answer.pf or 0.0)} (beta {answer.beta:.2f})"
    if answer.pf:
        return f"{odds(answer.pf)} (every sample failed)"
    if answer.pf == 0:
        return "nil (it has survived more, and is taken to be as strong as it was then)"
    bound = odds(answer.best.interval[1] if answer.best.interval else 0.0)
    seen = f"no failure was seen, so beta is above {answer.least_beta:.2f}"
    return f"{bound.replace('about', 'below')} ({seen})"


def mean_outcome(state: LimitStateResult) -> Outcome | None:
    """The FE run of the mean hull."""
    return state.prepared.fe.mean.outcome if state.prepared and state.prepared.fe else None


def weakest_part(state: LimitStateResult) -> tuple[str, Part] | None:
    """For a formula of the library: its mode as FE would name it, if any, and where."""
    if not (state.prepared and state.prepared.state.kind == "model"):
        return None
    [(model, part), *_], _ = governing(state.prepared.study, state.prepared.state.spec)
    mode = _FORMULA_MODES.get(model.mode, "")
    if part.segment.is_dome:
        return "dome", part
    if mode == "interframe" and not part.segment.frames:
        return "overall", part
    return mode, part


@dataclass(frozen=True)
class Reading:
    result: RunResult
    units: Units

    @property
    def study(self) -> Study:
        return self.result.study

    @property
    def states(self) -> list[LimitStateResult]:
        return list(self.result.limit_states.values())

    @property
    def everything(self) -> list[Reliability]:
        """The limit states, then any system."""
        return [*self.states, *filter(None, [self.result.system])]

    def trusts(self, found: Reliability) -> bool:
        """No beta is shown without this. A doubt about the study is one about all its betas."""
        return found.trusted and not self.study.doubts

    @property
    def trusted(self) -> list[Reliability]:
        """Those whose beta may be shown, the likeliest to fail first."""
        return sorted(filter(self.trusts, self.everything), key=least_beta)

    @property
    def governing(self) -> Reliability | None:
        """There is none while any is not trusted, as that one may be the worst."""
        trusted = self.trusted
        if len(trusted) < len(self.everything):
            return None
        # Sampling may put a system's beta a little above that of its worst member.
        system = self.result.system
        return system if system and trusted[0].name in system.modes else trusted[0]

    @property
    def weakest(self) -> LimitStateResult | None:
        """The limit state that governs, or that is the likeliest of a system that does."""
        return self.result.governing if self.governing else None

    @property
    def by_fe(self) -> LimitStateResult | None:
        """The limit state that shows best how the hull fails: a collapse, and the likeliest."""
        solved = [state for state in self.states if mean_outcome(state)]

        def order(state: LimitStateResult) -> tuple[bool, float]:
            model = self.study.limit_states[state.name].spec.model
            return model != "fe-collapse", least_beta(state)

        return min(solved, key=order, default=None)

    @cached_property
    def _models(self) -> dict[str, str]:
        return words.model_names(self.study)

    def model(self, found: Reliability) -> str:
        """In words, to follow "by"."""
        return words.SYSTEM if found is self.result.system else self._models[found.name]

    def label(self, found: Reliability) -> str:
        """A name for its figures' files, which a user's own name may not suit."""
        if found is self.result.system:
            return "system"
        return f"state{list(self.result.limit_states).index(found.name) + 1}"

    @property
    def has_load(self) -> bool:
        return any(state.has_capacity for state in self.study.limit_states.values())

    def depth(self, pressure: float) -> str:
        """A pressure in MPa as a depth of the study's water, and as itself."""
        depth = self.units.text(self.study.depth_at(pressure), DEPTH)
        return f"{depth} ({self.units.text(pressure, PRESSURE)})"
