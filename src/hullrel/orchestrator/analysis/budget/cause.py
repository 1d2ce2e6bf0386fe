"""One cause of doubt, and those that every kind of limit state has."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from hullrel.errors import AnalysisError, InputError
from hullrel.inputs.quantities import mean_of
from hullrel.orchestrator.analysis.beta.answer import Answer
from hullrel.orchestrator.analysis.beta.checked import checked_beta
from hullrel.orchestrator.analysis.beta.question import question_of
from hullrel.orchestrator.analysis.capacity import FACTOR
from hullrel.orchestrator.analysis.prepared import Prepared
from hullrel.reliability.distributions import Distribution
from hullrel.reliability.estimate import indices_of

# A cause that would lower beta by more than this stands next to the headline.
LARGE = 0.5


@dataclass(frozen=True)
class Cause:
    """What beta would be; None if that could not be found, and then the note says why."""

    beta: float | None
    note: str
    # What to put in the study to take it into account.
    line: str | None = None


Budget = dict[str, Cause]


def beta_of(changed: Prepared) -> float | None:
    answer = checked_beta(question_of(changed))
    return answer.beta if answer.trusted else None


def guarded(what: str, find: Callable[[], Cause | None]) -> Cause | None:
    """A change that cannot be made or solved costs its own cause, and not the answer."""
    try:
        return find()
    except (AnalysisError, InputError) as error:
        return Cause(None, f"the effect of {what} is unknown, as {error}")


def numerical_causes(answer: Answer) -> Budget:
    """The lower ends of the intervals that sampling and a surrogate leave."""
    assert answer.beta is not None
    causes = {}
    if answer.best.interval:
        least, _ = indices_of(answer.best.interval)
        note = "the samples leave this much open, at 95 %; a lower `target_cov` narrows it"
        causes["sampling"] = Cause(least, note)
    if answer.surrogate_error:
        note = "the surrogate may be this far off; a lower `beta_tolerance` narrows it"
        causes["surrogate"] = Cause(answer.beta + answer.surrogate_error[0], note)
    return causes


def with_factor(prepared: Prepared, factor: Distribution, note: str) -> Cause:
    """With another model factor, on every link."""
    capacity = prepared.capacity
    assert capacity is not None
    own = {**capacity.own, **{link.factor: factor for link in capacity.links}}
    cov = factor.std / factor.mean
    line = (
        f'{FACTOR} = {{ distribution = "{factor.kind}", mean = {mean_of(factor):.3g}, '
        f"cov = {cov:.3g} }}"
    )
    return Cause(beta_of(replace(prepared, capacity=replace(capacity, own=own))), note, line)


def largest_first(budget: Budget) -> Budget:
    """A cause of unknown size comes last."""
    known = {name: cause.beta for name, cause in budget.items() if cause.beta is not None}
    order = [*sorted(known, key=known.__getitem__), *(name for name in budget if name not in known)]
    return {name: budget[name] for name in order}


def warnings_of(budget: Budget, beta: float) -> list[str]:
    """For each cause that is large, or of unknown size."""
    warnings = []
    for cause in budget.values():
        if cause.beta is None:
            warnings.append(cause.note)
        elif cause.beta < beta - LARGE:
            cure = "; ".join(cause.line.splitlines()) if cause.line else None
            text = f"beta would be {cause.beta:.2f}, and not {beta:.2f}: {cause.note}"
            warnings.append(f"{text}. To take it in: {cure}" if cure else text)
    return warnings
