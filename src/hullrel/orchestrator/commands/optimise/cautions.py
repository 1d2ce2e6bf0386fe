"""What an optimum leaves out. An optimiser is sure to find whatever its constraints do not see."""

import numpy as np

from hullrel.errors import AnalysisError, InputError
from hullrel.orchestrator.analysis.beta.answer import Answer
from hullrel.orchestrator.analysis.beta.checked import checked_beta
from hullrel.orchestrator.analysis.beta.question import question_of
from hullrel.orchestrator.analysis.catalogue import catalogue, spec_for
from hullrel.orchestrator.analysis.closed_form import closed_form, model_capacity
from hullrel.orchestrator.analysis.prepared import Prepared
from hullrel.orchestrator.commands.optimise.constraints import Constraints
from hullrel.orchestrator.commands.optimise.optimiser import Optimiser
from hullrel.study.study import Study

# A key's effect is tried by so much of its value, to either side.
_NUDGE = 0.05


def _other_answers(design: Study, constraints: Constraints) -> dict[str, Answer]:
    """Of each tested model, and of the study's formulas and system, that was no constraint."""
    closed = {
        name: Prepared(design, state, closed_form(design, state))
        for name, state in design.limit_states.items()
        if state.kind in ("model", "formula")
    }
    others = {name: [each] for name, each in closed.items() if name not in constraints.targets}
    members = design.spec.analysis.system
    if members and not constraints.members and closed.keys() >= set(members):
        others[constraints.system] = [closed[name] for name in members]
    whole = {each.state.spec.model for each in closed.values() if each.state.spec.segment is None}
    for name, entry in catalogue(design).items():
        if entry.tested and name not in whole:
            capacity = model_capacity(design, spec_for(design, name))
            others.setdefault(name, [Prepared(design, constraints.states[0], capacity)])
    aged = {name: [each.aged(constraints.year) for each in own] for name, own in others.items()}
    return {name: checked_beta(question_of(*own).roughly()) for name, own in aged.items()}


def blind_spots(design: Study, constraints: Constraints) -> list[str]:
    """Warnings of the modes that were no constraint, and miss the target or are unchecked."""
    target = min(constraints.targets.values())
    answers = _other_answers(design, constraints)
    betas = {
        name: beta
        for name, answer in answers.items()
        if answer.trusted and (beta := answer.least_beta) is not None
    }
    notes = []
    outside = {name for name, entry in catalogue(design, betas).items() if entry.out_of_range}
    short = ", ".join(
        f"{name} {beta:.2f}" + (" (outside its range)" if name in outside else "")
        for name, beta in betas.items()
        if beta < target
    )
    if short:
        notes.append(
            f"the optimum misses a beta of {target:g} in modes that were not constraints: {short}"
        )
    others = dict.fromkeys([*answers, *design.limit_states])
    if design.spec.analysis.system:
        others[constraints.system] = None
    return notes + [
        f"{name} was not a constraint, and is unchecked; run the new study"
        for name in others
        if name not in betas and name not in constraints.targets
    ]


def _felt(optimiser: Optimiser, design: Study, path: str) -> list[str]:
    """All that the constraints see of a design, as text in which the last bits do not count."""
    felt = []
    for state in optimiser.constraints.states:
        if surrogate := optimiser.steering.surrogates.get(state.name):
            if surrogate.model.job.feels(path):
                felt.append(surrogate.model.for_study(design).request({}).key)
            continue
        with np.errstate(all="ignore"):
            links = closed_form(design, design.limit_states[state.name]).links
            felt += sorted(f"{float(link.function({})):.11g}" for link in links)
    return felt


def _is_idle(optimiser: Optimiser, design: Study, path: str) -> bool:
    here = _felt(optimiser, design, path)
    alike = []
    for factor in (1 - _NUDGE, 1 + _NUDGE):
        try:
            other = design.varied({path: factor * design.means[path]})
            alike.append(_felt(optimiser, other, path) == here)
        except (InputError, AnalysisError):
            continue
    return bool(alike) and all(alike)


def idle_variables(optimiser: Optimiser, design: Study) -> list[str]:
    """A warning for each varied key that no constraint depends on at the optimum."""
    return [
        f"{path} has no effect on any constraint at the optimum, so it was chosen for mass alone "
        "and its strength is unchecked; add a limit state that covers it, such as fe-collapse"
        for path in optimiser.space.bounds
        if _is_idle(optimiser, design, path)
    ]
