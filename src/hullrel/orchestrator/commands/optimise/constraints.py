"""The betas that a design must reach, and what the checked analysis says of them."""

from dataclasses import dataclass, replace

from hullrel.errors import InputError
from hullrel.orchestrator.analysis.ageing import in_year
from hullrel.orchestrator.analysis.assessment import SYSTEM, Assessed, assess
from hullrel.orchestrator.analysis.prepared import check_runnable
from hullrel.orchestrator.runs.runner import Runner
from hullrel.study.limit_states import LimitState
from hullrel.study.study import Study, from_document


@dataclass(frozen=True)
class Verdict:
    """The checked analysis of one design, by the name of each constraint."""

    assessed: dict[str, Assessed]
    warnings: list[str]
    failures: list[str]

    @property
    def betas(self) -> dict[str, float | None]:
        """Where no failure was seen, the bound that the sample sets."""
        return {name: each.answer.least_beta for name, each in self.assessed.items()}

    def surrogate_error(self, name: str) -> float:
        """How far the true beta may lie below the one found, for want of more runs."""
        below, _ = self.assessed[name].answer.surrogate_error or (0.0, 0.0)
        return -below


@dataclass(frozen=True)
class Constraints:
    """`targets` are by the name of a limit state, and by `system` for the study's series system."""

    targets: dict[str, float]
    states: list[LimitState]
    # The system's name among the targets, and its members. It has none if it is no constraint.
    system: str
    members: list[str]
    # The targets are to hold until this year of [corrosion].
    year: float

    @classmethod
    def of(cls, study: Study, target: float | None) -> "Constraints":
        """`target` replaces that of [optimise], but not a limit state's own."""
        spec = study.spec.optimise
        if spec is None:
            raise study.error(
                "optimise",
                "it is missing; add [optimise] with target_beta, and bounds under [optimise.vary]",
            )
        states = [study.limit_states[name] for name in spec.limit_states or study.limit_states]
        check_runnable(study, states)
        general = target or spec.target_beta
        targets = {}
        for state in states:
            if not state.has_capacity or not state.spec.surrogate:
                raise study.error(
                    "optimise.limit_states",
                    f'"{state.name}" is no formula or FE surrogate of the hull; '
                    "list those that are",
                )
            if (own := state.spec.target_beta or general) is None:
                raise study.error("optimise.target_beta", "it is missing; add it")
            targets[state.name] = own

        system = SYSTEM if SYSTEM not in study.limit_states else f"the {SYSTEM}"
        members = study.spec.analysis.system
        year = max(study.corrosion_years, default=0.0)
        if not members or not targets.keys() >= set(members):
            return cls(targets, states, system, [], year)
        targets[system] = general or min(targets[name] for name in members)
        return cls(targets, states, system, members, year)

    @property
    def by_fe(self) -> list[LimitState]:
        return [state for state in self.states if state.kind == "fe"]

    def rests_on_fe(self, name: str) -> bool:
        names = self.members if name == self.system else [name]
        return any(state.name in names for state in self.by_fe)

    def verdict(self, design: Study, runner: Runner) -> Verdict:
        """By the analysis that `hullrel run` makes."""
        try:  # The search skips the checks that reading the new study will make.
            design = from_document(design.document, design.source, design.folder)
        except InputError as error:
            return Verdict({}, [], [f"the design that was found is no valid study: {error}"])
        found = assess(design, runner, [state.name for state in self.states])
        assessed = dict(found.limit_states)
        if found.system:
            assessed[self.system] = found.system
        warnings, failures = found.warnings, found.failures
        ageing = dict(assessed) if self.year and not failures else {}
        for name, new in ageing.items():
            aged = assessed[name] = replace(new, answer=in_year(new.members, self.year))
            when = f"in year {self.year:g}"
            warnings += [f"{when}: {text}" for text in aged.warnings if text not in new.warnings]
            failures += [f"{when}: {text}" for text in aged.failures]
        no_beta = [
            f"{name}: the study's methods give no beta at the optimum; use `auto`"
            for name, each in assessed.items()
            if each.answer.least_beta is None
        ]
        return Verdict(assessed, warnings, failures or no_beta)
