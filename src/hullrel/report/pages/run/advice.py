"""The largest doubt about an answer, and what to change first."""

from hullrel.reliability.estimate import pf_of
from hullrel.report.formats import odds
from hullrel.report.pages.run.budget import known_doubts
from hullrel.report.pages.run.reading import Reading, least_beta, mean_outcome, weakest_part
from hullrel.report.words import sentences, variable

# By the mode in which the hull fails.
_CURES = {
    "interframe": "thicken the plating, or set the frames closer",
    "axisymmetric": "thicken the wall, or take a stronger metal",
    "tripping": "thicken the frames' webs, or widen their flanges",
    "dome": "thicken the dome",
    "plate": "thicken the flat end",
    "overall": "thicken the wall, or shorten it with a frame",
}
_CURE_OF_FRAMES = "make the frames deeper, or their flanges heavier"
# What a designer can add metal or strength to.
_STRENGTHS = ("thickness", "yield_stress", "web_height", "flange_width")
# What a yard or a mill can hold more closely.
_TOLERANCES = ("hull.", "material.", "imperfection.", "fabrication.", "residual_stress.")
# A smaller share of the scatter is not worth a tighter tolerance.
_WORTH_TIGHTENING = 0.05
# A smaller fall in beta changes pf by less than about a half.
_WORTH_SAYING = 0.1


def _alphas(reading: Reading) -> dict[str, float]:
    """Of what governs, the largest first."""
    alphas = reading.governing.answer.alpha if reading.governing else None
    return dict(sorted((alphas or {}).items(), key=lambda item: -abs(item[1])))


def _share(alphas: dict[str, float], path: str) -> float:
    return alphas[path] ** 2 / sum(alpha**2 for alpha in alphas.values())


def largest_doubt(reading: Reading) -> str:
    """What the budget finds left out, if that matters; or else the largest source of scatter."""
    governing = reading.governing
    if governing is None:
        return ""
    for doubt in known_doubts(reading)[:1]:
        beta = doubt.cause.beta
        if beta is not None and beta < least_beta(governing) - _WORTH_SAYING:
            by = "" if doubt.state is governing else f" by {reading.model(doubt.state)}"
            return (
                f"The largest doubt is {doubt.name}: that could make the chance{by} "
                f"{odds(pf_of(beta))} (beta {beta:.2f})."
            )
    alphas = _alphas(reading)
    if not alphas:
        return ""
    path = next(iter(alphas))
    name = variable(reading.study, path)
    return f"The largest doubt is {name}, with {100 * _share(alphas, path):.0f} % of the scatter."


def _by_mode(reading: Reading) -> str:
    state = reading.weakest
    if state is None:
        return ""
    mode = ""
    if outcome := mean_outcome(state):
        mode = outcome.mode or ""
    elif weakest := weakest_part(state):
        mode, _ = weakest
    if mode == "overall" and any(each.frames for each in reading.study.builder.hull({}).segments):
        return _CURE_OF_FRAMES
    return _CURES.get(mode, "")


def _by_alphas(reading: Reading, alphas: dict[str, float]) -> str:
    """The variable that gains most from 1 % on its mean: that gain goes as alpha over the CoV."""
    gains = {}
    for path, marginal in reading.study.vector.marginals.items():
        own = not reading.has_load
        if path in alphas and (own or (path.endswith(_STRENGTHS) and alphas[path] > 0)):
            mean, deviation = marginal.moments
            gains[path] = abs(alphas[path] * mean / deviation)
    if not any(gains.values()):
        return ""
    path = max(gains, key=gains.__getitem__)
    return f"{'raise' if alphas[path] > 0 else 'lower'} {variable(reading.study, path)}"


def _tolerance(reading: Reading, alphas: dict[str, float]) -> str:
    path = next((path for path in alphas if path.startswith(_TOLERANCES)), None)
    if path is None or _share(alphas, path) < _WORTH_TIGHTENING:
        return ""
    return f"The tolerance most worth tightening is that of {variable(reading.study, path)}."


def what_to_change(reading: Reading) -> str:
    alphas = _alphas(reading)
    cure = _by_mode(reading) or _by_alphas(reading, alphas)
    first = f"To make it safer, first {cure}." if cure else ""
    return sentences(first, _tolerance(reading, alphas))
