"""The few plain sentences that open the page."""

from hullrel.orchestrator.commands.run.limit_states import Reliability
from hullrel.report.pages.run.advice import largest_doubt, what_to_change
from hullrel.report.pages.run.reading import Reading, chance_in_words, mean_outcome, weakest_part
from hullrel.report.pages.run.service import corrosion_sentence, evidence_sentence
from hullrel.report.words import capitalised, how_a_formula_fails, how_it_fails, listed

# The table has the rest.
_MOST_OTHERS = 3


def _event(reading: Reading, found: Reliability) -> str:
    """It is a collapse only if every model in it is of the hull's strength."""
    states = [member.state for member in found.assessed.members]
    collapse = all(each.has_capacity and each.spec.model != "fe-displacement" for each in states)
    return "collapse" if collapse and reading.has_load else "failure"


def _at_depth(reading: Reading) -> str:
    if not reading.has_load:
        return ""
    study = reading.study
    scatters = {"load.depth", "load.pressure"} & set(study.vector.names)
    return f"at a {'mean depth' if scatters else 'depth'} of {reading.depth(study.pressure({}))}, "


def _headline(reading: Reading) -> str:
    found = reading.governing
    if found:
        text = f"the chance of {_event(reading, found)} is {chance_in_words(found.answer)}"
        return capitalised(f"{_at_depth(reading)}{text}, by {reading.model(found)}.")
    text = "there is no chance of failure that can be trusted"
    if reading.trusted:
        doubted = [reading.model(each) for each in reading.everything if not reading.trusts(each)]
        text += f" by {listed(doubted)}"
    return capitalised(f"{_at_depth(reading)}{text}.")


def _others(reading: Reading) -> str:
    others = [found for found in reading.trusted if found is not reading.governing]
    if not others:
        return ""
    parts = [
        f"{chance_in_words(each.answer)} by {reading.model(each)}" for each in others[:_MOST_OTHERS]
    ]
    if not reading.governing:
        return f"It is {listed(parts)}, but what has no answer may be worse."
    if reading.governing is reading.result.system:
        return f"Taken alone, it is {listed(parts)}."
    return f"That is the least safe answer; it is {listed(parts)}."


def _rating(reading: Reading) -> str:
    target = reading.result.target_beta
    if target is None:
        return ""
    ratings = [(found.rating, found) for found in reading.trusted if found.rating]
    if len(ratings) < len(reading.everything):
        return f"There is no depth for a beta of {target:g} that holds for every limit state."
    rating, found = min(ratings, key=lambda pair: pair[0].pressure)
    by = "" if found is reading.governing else f", by {reading.model(found)}"
    hull = "new hull" if reading.study.corrosion_years else "hull"
    return f"For a beta of {target:g}, the {hull} may go to {reading.depth(rating.pressure)}{by}."


def _how(reading: Reading) -> str:
    state = reading.by_fe or reading.weakest
    if state is None or state.capacity is None:
        return ""
    text = f"the mean hull fails at {reading.depth(state.capacity)}"
    if state is not reading.governing:
        text = f"by {reading.model(state)}, {text}"
    how = ""
    if outcome := mean_outcome(state):
        how = how_it_fails(outcome, reading.units)
    elif weakest := weakest_part(state):
        mode, part = weakest
        how = how_a_formula_fails(mode, part.hull, part.index)
    return capitalised(f"{text}: {how}." if how else f"{text}.")


def answer(reading: Reading) -> list[str]:
    lines = [
        _headline(reading),
        _others(reading),
        evidence_sentence(reading),
        corrosion_sentence(reading),
        _rating(reading),
        _how(reading),
        largest_doubt(reading),
        what_to_change(reading),
    ]
    return list(filter(None, lines))
