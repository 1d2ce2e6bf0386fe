"""Failure regions that no slope leads to. Every pf here is in closed form."""

import math

import pytest
from scipy import stats

from hullrel.inputs.expression import parse
from hullrel.reliability.distributions import Distribution
from hullrel.reliability.methods.library import METHODS
from hullrel.reliability.problem import Problem
from hullrel.reliability.vector import RandomVector

tail = stats.norm.sf


def defect(condition, chance, share=0.5, idle=0):
    """Where the condition holds, with that chance, only a share of the strength is left."""
    marginals = {
        "draw": Distribution.uniform(0, 1),
        "other": Distribution.uniform(0, 1),
        "strength": Distribution(10, 1),
        "load": Distribution(4, 0.8),
    } | {f"x{index}": Distribution(0, 1) for index in range(idle)}
    text = f"where({condition}, {share}, 1) * strength - load"
    sound, weak = (tail((10 * left - 4) / math.hypot(left, 0.8)) for left in (1, share))
    return (
        Problem(RandomVector(marginals), parse(text, marginals)),
        (1 - chance) * sound + chance * weak,
    )


KINDS = {
    "rare": defect("draw < 0.002", 0.002),
    "rarer": defect("draw > 1 - 4e-6", 4e-6, share=0.2),
    "mild": defect("draw < 0.001", 0.001, share=0.7),
    "two at once": defect("max(draw, other) < 0.005", 0.005**2, share=0.4),
    "oblique": defect("x0 + x1 - x2 + x3 > 8", tail(4), share=0.3, idle=4),
    "among many": defect("draw < 1e-4", 1e-4, idle=26),
    "band": defect("abs(draw - 0.3) < 0.002", 0.004),
}


def is_right_or_says_so(estimate, pf):
    return not estimate.trusted or 1 / 1.3 < estimate.pf / pf < 1.3


@pytest.mark.parametrize("method", ["form", "sorm", "fosm", "importance"])
def test_a_rare_defect_is_caught_at_every_seed(method):
    problem, pf = KINDS["rare"]
    assert pf == pytest.approx(2.905e-4, rel=1e-3)
    for seed in range(8):
        assert is_right_or_says_so(METHODS[method](seed=seed, target_cov=0.05)(problem), pf)


@pytest.mark.parametrize("method", ["form", "sorm", "importance", "subset", "directional"])
@pytest.mark.parametrize("kind", KINDS)
def test_no_method_is_confidently_wrong(kind, method):
    problem, pf = KINDS[kind]
    estimate = METHODS[method](seed=1, samples=300_000, target_cov=0.08)(problem)
    assert is_right_or_says_so(estimate, pf)
    assert set(estimate.doubts) <= set(estimate.warnings)
    assert estimate.to_dict()["trusted"] == estimate.trusted


@pytest.mark.parametrize("kind", KINDS)
def test_auto_answers(kind):
    problem, pf = KINDS[kind]
    estimate = METHODS["auto"](seed=1, target_cov=0.04)(problem)
    assert (estimate.trusted, estimate.pf) == (True, pytest.approx(pf, rel=0.15))


def test_auto_shows_the_region_that_holds_most_of_pf():
    """In the defect, 0.5 * strength - load has a beta of 1.06, beside the defect's own 2.88."""
    estimate = METHODS["auto"]()(KINDS["rare"][0])
    assert estimate.design_point == pytest.approx(
        {"draw": 0.002, "other": 0.5, "strength": 9.438, "load": 4.719}, rel=0.1
    )
    assert estimate.alpha["draw"] == pytest.approx(2.878 / math.hypot(2.878, 1.06), abs=0.01)


def test_a_sliver_near_the_origin_does_not_take_the_alphas():
    marginals = dict.fromkeys("xy", Distribution(0, 1))
    text = "min(2.8 - x + 1e6 * y**2, 3.5 + x)"
    estimate = METHODS["auto"]()(Problem(RandomVector(marginals), parse(text, marginals)))
    assert estimate.design_point["x"] == pytest.approx(-3.5, abs=0.01)


@pytest.mark.parametrize("method", ["auto", "form", "sorm", "importance", "subset", "directional"])
def test_nan_is_judged_by_the_probability_that_it_hides(method):
    marginals = dict.fromkeys("xy", Distribution(0, 1))

    def undefined_beyond(distance):
        function = parse(f"4.5 - x + 0 * sqrt(y + {distance})", marginals)
        return METHODS[method](target_cov=0.05)(Problem(RandomVector(marginals), function))

    assert "NaN" in undefined_beyond(4.8).reason
    far = undefined_beyond(6.2)
    assert (far.trusted, far.pf) == (True, pytest.approx(tail(4.5), rel=0.2))


def test_a_proof_test_is_an_intersection():
    """It bore 8, and then fails under a random load."""
    marginals = {"strength": Distribution(10, 1), "load": Distribution(6, 0.7)}
    function = parse("max(strength - load, 8 - strength)", marginals)
    pf = stats.norm(10, 1).expect(lambda strength: tail((strength - 6) / 0.7), lb=8)
    estimate = METHODS["auto"]()(Problem(RandomVector(marginals), function))
    assert (estimate.trusted, estimate.pf) == (True, pytest.approx(pf, rel=0.07))
