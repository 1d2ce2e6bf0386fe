"""Beta year by year as the plating corrodes, and the year in which it falls below a target."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from hullrel.errors import AnalysisError
from hullrel.orchestrator.analysis.beta.answer import Answer
from hullrel.orchestrator.analysis.beta.checked import checked_beta
from hullrel.orchestrator.analysis.beta.crossing import OutOfReachError, crossing
from hullrel.orchestrator.analysis.beta.question import own_values, question_of
from hullrel.orchestrator.analysis.exposure import loss_by
from hullrel.orchestrator.analysis.prepared import Prepared
from hullrel.orchestrator.analysis.rating import MOST_RELEARNINGS, required_beta

# A year that lies this close to the start, as a share of the last one, is the start.
_SOONEST = 1e-3


@dataclass(frozen=True)
class Ageing:
    """The load is that of one year's worst dive, met by the hull as it is in that year."""

    by_year: dict[float, Answer]
    # With a target: the year in which beta falls below it. None if it does not, by the last year.
    year_below_target: float | None = None
    warnings: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    @property
    def betas(self) -> dict[float, float | None]:
        return {year: each.beta if each.trusted else None for year, each in self.by_year.items()}


def in_year(members: Sequence[Prepared], year: float) -> Answer:
    """The checked answer, with any FE surrogate learned for that year."""
    try:
        aged = [member.aged(year).relearned() for member in members]
        for _ in range(MOST_RELEARNINGS):
            answer = checked_beta(question_of(*aged))
            point = answer.design_point
            if point is None or not answer.destroyed:
                return answer
            # A survived test moves the likeliest failure away from where the surrogates learned.
            confirmed = [member.confirmed_at(own_values(member, point)) for member in aged]
            if all(new is old for new, old in zip(confirmed, aged, strict=True)):
                return answer
            aged = confirmed
        raise AnalysisError("new runs at the design point keep departing from the surrogate")
    except AnalysisError as error:
        return Answer.refused(["auto"], str(error))


def _is_bound(answer: Answer) -> bool:
    """Whether no failure was seen, so that beta may be any amount above `least_beta`."""
    return answer.pf is None and answer.beta is None


def _year_below(
    members: Sequence[Prepared], by_year: dict[float, Answer], target: float
) -> float | None:
    # Where the study's own sampler saw no failure in year 0, `auto` has yet to be tried.
    answers = {year: each for year, each in by_year.items() if year or not _is_bound(each)}

    def beta_in(year: float) -> float:
        if year not in answers:
            answers[year] = in_year(members, year)
        beta = required_beta(answers[year], f"in year {year:.3g}")
        if _is_bound(answers[year]) and beta < target:
            raise AnalysisError(
                f"no failure was seen in year {year:.3g}, which shows only that beta is above "
                f"{beta:.2f}; raise `samples`"
            )
        return beta

    late = next((year for year in sorted(by_year) if beta_in(year) < target), None)
    if not late:
        return late
    early = max(year for year in by_year if year < late)
    share = (beta_in(early) - target) / (beta_in(early) - beta_in(late))
    guess = early + share * (late - early) if 0 < share < 1 else (early + late) / 2
    try:
        return crossing(beta_in, lambda _: None, target, guess, (max(early, _SOONEST * late), late))
    except OutOfReachError:
        return early  # Beta is within its sampling error of the target there.


def _shrunken_flaws(members: Sequence[Prepared]) -> list[str]:
    """[fabrication] sizes some flaws by the wall, and it is given the corroded one."""
    study = members[0].study
    if not study.spec.fabrication or not any(member.fe for member in members):
        return []
    last = max(study.corrosion_years)
    walls = study.thinned({}, loss_by(study, last, {}))
    share = max(1 - float(wall) / study.means[path] for path, wall in walls.items())
    return [
        f"the dents, dishing and weld zones of [fabrication] are sized by the corroded wall, so in "
        f"year {last:g} they are up to {share:.0%} smaller than as built, which is on the unsafe "
        "side; a larger `dent`, `dishing` or `weld_zone` makes up for it"
    ]


def ageing_of(members: Sequence[Prepared], new: Answer, target: float | None) -> Ageing | None:
    """`new` is the answer in year 0. None if the study has no [corrosion], or nothing corrodes."""
    study = members[0].study
    if not study.corrosion_years or not any(member.corrodes for member in members):
        return None
    by_year = {year: in_year(members, year) if year else new for year in study.corrosion_years}
    failures = [
        f"in year {year:g}: {text}"
        for year, answer in by_year.items()
        for text in answer.failures
        if year
    ]
    warnings = [
        f"in year {year:g}: {text}"
        for year, answer in by_year.items()
        for text in answer.warnings
        if text not in new.warnings
    ]
    year = None
    if target is not None and not failures:
        try:
            year = _year_below(members, {0.0: new} | by_year, target)
        except AnalysisError as error:
            failures.append(f"no year was found for the target: {error}")
    return Ageing(by_year, year, warnings + _shrunken_flaws(members), failures)
