"""A costly limit state agrees with the same one run exactly, or is not trusted."""

import math
import re

import numpy as np
import pytest
from scipy import integrate, stats

from hullrel.errors import AnalysisError
from hullrel.inputs.expression import parse
from hullrel.reliability.distributions import Distribution
from hullrel.reliability.methods.auto import Auto
from hullrel.reliability.problem import Problem
from hullrel.reliability.vector import RandomVector
from hullrel.surrogates.costly import Costly
from hullrel.surrogates.learning import Learning, learn

tail, index_of = stats.norm.sf, stats.norm.isf
NORMAL = Distribution(0, 1)
# As for an FE capacity.
THRIFTY = Learning(tolerance=0.03, batch=4, spread=1.2, together=3, worth=0.06, stretch=1.0)


def costly_of(text, marginals, **more):
    """`marginals` may be the names of standard normal variables."""
    if isinstance(marginals, str):
        marginals = dict.fromkeys(marginals, NORMAL)
    function = parse(text, marginals)

    def evaluate(batch):
        responses = [float(function(values)) for values in batch]
        return [response if math.isfinite(response) else None for response in responses]

    return Costly(RandomVector(marginals), RandomVector(marginals), evaluate, **more)


def with_factor(text, names, load, **more):
    """The text is the logarithm of a capacity, and a model factor holds most of the scatter."""
    capacity = costly_of(text, names)
    vector = RandomVector({**capacity.inputs.marginals, "factor": NORMAL})

    def margin(response, values):
        return np.exp(response + 0.1 * values["factor"]) - math.exp(load)

    return Costly(vector, capacity.inputs, capacity.evaluate, margin, **more)


def beta_of(learned):
    assert learned.reason is None
    return Auto(target_cov=0.04)(learned.costly.on(learned.surface).problem).beta


def places(learned, name):
    return [values[name] for values, _ in learned.samples]


@pytest.mark.parametrize(
    ("text", "names", "pf"),
    [
        (
            "min(4.45 - (a + b + c + d + e) / sqrt(5), 6 * (3.5 - f))",
            "abcdef",
            tail(3.5) + tail(4.45),
        ),
        ("min(4.4 - a, 30 * (3.6 - (b - c + d - e) / 2))", "abcde", tail(3.6) + tail(4.4)),
        ("20 - (a**2 + b**2 + c**2 + d**2)", "abcd", stats.chi2.sf(20, 4)),
        ("min(3 - a, 20 * (a + 3.1))", "a", tail(3) + tail(3.1)),
    ],
    ids=["along one input", "oblique and steep", "far out all round", "both ways"],
)
def test_a_mode_that_the_first_runs_miss_is_found(text, names, pf):
    learned = learn(costly_of(text, names), Learning())
    assert beta_of(learned) == pytest.approx(index_of(pf), abs=0.04)


@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_the_exact_limit_state_or_is_not_trusted(seed):
    rng = np.random.default_rng(seed)
    kinds = rng.choice(["normal", "lognormal", "gumbel"], 3)
    marginals = {
        name: Distribution(10, 1, str(kind)) for name, kind in zip("abc", kinds, strict=True)
    }

    def mode():
        slopes = stats.uniform_direction(3).rvs(random_state=rng)
        plane = " + ".join(
            f"{slope} * ({name} - 10)" for slope, name in zip(slopes, "abc", strict=True)
        )
        bend = f"{rng.uniform(-0.05, 0.05)} * ({rng.choice(list('abc'))} - 10)**2"
        return f"{20 ** rng.random()} * ({rng.uniform(3, 4.5)} + {plane} + {bend})"

    text = f"min({mode()}, {mode()})"
    costly = costly_of(text, marginals)
    exact = Auto()(Problem(costly.vector, parse(text, marginals))).beta
    learned = learn(costly, Learning(seed=seed))
    assert beta_of(learned) == pytest.approx(exact, abs=0.05)
    # With too few runs it may refuse, but must not be wrong.
    hurried = learn(costly, Learning(seed=seed, most_runs=20))
    assert len(hurried.samples) <= 20
    assert hurried.reason or beta_of(hurried) == pytest.approx(exact, abs=0.05)


def test_a_step_that_it_cannot_fit_is_not_trusted():
    text = "where(a < -2.88, 0.5, 1) * (10 + b) - (4 + 0.8 * c)"
    assert "not converged" in learn(costly_of(text, "abc"), Learning(most_runs=45)).reason


def test_a_drop_in_capacity_well_short_of_beta_is_found():
    """The hull is still safe there at the median factor, yet beta falls from 4.8 to 4.4."""
    text = "0.03 * a + max(min(0.2 * (b + 2), 0), -0.2) + 0 * c"

    def fails_at(b):
        return stats.norm.pdf(b) * tail(
            (0.5 + np.clip(0.2 * (b + 2), -0.2, 0)) / math.hypot(0.1, 0.03)
        )

    exact = index_of(integrate.quad(fails_at, -9, 9, points=[-3, -2], epsabs=0)[0])
    learned = learn(with_factor(text, "abc", -0.5), THRIFTY)
    assert exact < 4.5
    assert beta_of(learned) == pytest.approx(exact, abs=0.06)


def test_every_input_is_followed_to_beta_but_a_rising_one_only_down():
    costly = with_factor("0.03 * a + 0.01 * b - 0.02 * c", "abc", -0.45, rises=frozenset("a"))
    learned = learn(costly, THRIFTY)
    beta = 0.45 / math.hypot(0.1, 0.03, 0.01, 0.02)
    assert beta_of(learned) == pytest.approx(beta, abs=0.03)
    assert all(min(places(learned, name)) < -beta for name in "abc")
    assert [max(places(learned, name)) > beta for name in "abc"] == [False, True, True]


def test_known_runs_count_as_having_looked():
    text = "0.03 * a + 0.01 * b - 0.02 * c + 0.001 * a * c"
    first = learn(with_factor(text, "abc", -0.45), THRIFTY)
    seen = []
    deeper = learn(with_factor(text, "abc", -0.4), THRIFTY, first.samples, seen.append)
    assert deeper.reason is None
    assert len(deeper.samples) - len(first.samples) <= 2
    assert (seen[-1].runs, seen[-1].runs_left) == (len(deeper.samples), 0)


@pytest.mark.parametrize("region", ["b + 3", "(b + c + d + e) / 2 + 3"])
def test_failed_runs_that_hide_more_than_pf_are_not_trusted(region):
    learned = learn(costly_of(f"4 - a + 0 * sqrt({region})", "abcde"), Learning())
    least = float(re.search(r"probability of about (\S+) or more", learned.reason)[1])
    # The edge is found to 0.15 deviations, and the figure has one digit.
    assert tail(4) < least < 1.5 * tail(3 - 0.15)


@pytest.mark.parametrize(
    "defined", ["b + 3.7", "3.2 - a", "sin(1e4 * (a + b)) + 0.7"], ids=["rare", "failed", "mishap"]
)
def test_failed_runs_that_hide_little_do_no_harm(defined):
    learned = learn(costly_of(f"2.8 - a + 0 * sqrt({defined})", "ab"), Learning())
    assert learned.failed
    assert beta_of(learned) == pytest.approx(2.8, abs=0.04)


def test_a_design_point_on_the_edge_of_a_survived_test():
    """The hull bore a test at a = -2, and then fails where 4 + a - 0.8 b is negative."""

    def margin(response, values):
        return np.maximum(response, -2 - values["a"])

    pf = stats.norm.expect(lambda a: tail((4 + a) / 0.8), lb=-2)
    for seed in range(3):
        learned = learn(costly_of("4 + a - 0.8 * b", "abc", margin=margin), Learning(seed=seed))
        assert beta_of(learned) == pytest.approx(index_of(pf), abs=0.04)


def test_too_few_runs_to_begin():
    with pytest.raises(AnalysisError, match="needs 8 runs even to begin"):
        learn(costly_of("3 - a", "abcdef"), Learning(most_runs=5))
