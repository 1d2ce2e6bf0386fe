import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from hullrel.inputs.expression import parse
from hullrel.reliability.distributions import Distribution
from hullrel.reliability.methods.auto import Auto
from hullrel.reliability.methods.library import METHODS
from hullrel.reliability.problem import Problem
from hullrel.reliability.sensitivity import sobol_indices
from hullrel.reliability.system import both_fail, series_system
from hullrel.reliability.vector import RandomVector

SAMPLERS = [name for name, method in METHODS.items() if method.sampling]
tail = stats.norm.sf


def standard(text, size=2):
    marginals = {f"x{index}": Distribution(0, 1) for index in range(1, size + 1)}
    return Problem(RandomVector(marginals), parse(text, marginals))


def over_normal(function, low=-10, high=10):
    return integrate.quad(
        lambda x: stats.norm.pdf(x) * function(x), low, high, epsabs=0, limit=200
    )[0]


def squares(first, last):
    return " + ".join(f"x{index}**2" for index in range(first, last + 1))


CURVED = standard("2.5 - x1 + 0.2 * x2**2"), over_normal(lambda x: tail(2.5 + 0.2 * x**2))
AWKWARD = {
    "curved": CURVED,
    "concave": (standard("4.5 - x1 - 0.3 * x2**2"), over_normal(lambda x: tail(4.5 - 0.3 * x**2))),
    "wedge": (standard("max(3 - x1, 3 - x2)"), tail(3) ** 2),
    "two sides": (standard("min(4.5 - x1, 4.7 + x1)"), tail(4.5) + tail(4.7)),
    "saddle": (standard("11 - x1 * x2"), 2 * over_normal(lambda x: tail(11 / x), 0.1)),
    "needle": (
        standard("3 - x2 + 100 * x1**4"),
        over_normal(lambda x: tail(3 + 100 * x**4), -1, 1),
    ),
    "jump": (standard("where(x2 > 1, 5 - x1, 4.4 - x1)"), tail(1) * tail(5) + tail(-1) * tail(4.4)),
    "steps": (standard("where(x1 > 3.2, -1, 1)"), tail(3.2)),
    "island": (standard("(x1 - 4)**2 + (x2 - 1)**2 - 0.5"), stats.ncx2.cdf(0.5, 2, 17)),
    "shell": (standard(f"60 - ({squares(1, 20)})", 20), stats.chi2.sf(60, 20)),
    "hidden mode": (
        standard("min(5 - x1, 40 * (4.6 - (x2 + x3 + x4 + x5) / 2))", 12),
        tail(5) + tail(4.6),
    ),
}


@pytest.mark.parametrize("name", METHODS)
def test_every_method_solves_a_plane(name):
    estimate = METHODS[name](seed=1)(standard("2.5 - (3 * x1 + 4 * x2) / 5", 3))
    assert (estimate.pf, estimate.warnings) == (pytest.approx(tail(2.5), rel=0.07), [])
    assert estimate.calls <= 1_000_000
    assert (estimate.interval is not None) == (name in SAMPLERS)


@pytest.mark.parametrize("name", AWKWARD)
def test_auto_is_right_on_awkward_problems(name):
    problem, pf = AWKWARD[name]
    estimate = Auto(seed=2)(problem)
    assert estimate.pf == pytest.approx(pf, rel=0.1)
    assert estimate.details["used"] in SAMPLERS
    assert estimate.calls <= 1_000_000


@pytest.mark.parametrize("method", ["form", "sorm", "fosm", "importance"])
@pytest.mark.parametrize("name", AWKWARD)
def test_the_methods_that_need_gradients_are_right_or_say_so(name, method):
    problem, pf = AWKWARD[name]
    estimate = METHODS[method](seed=2, samples=200_000)(problem)
    assert estimate.warnings or estimate.reason or 1 / 1.5 < estimate.pf / pf < 1.5


@pytest.mark.parametrize(
    ("name", "cause"),
    [("curved", "curvature"), ("wedge", "kink"), ("two sides", "second design point")],
)
def test_form_names_what_troubles_it(name, cause):
    assert cause in " ".join(METHODS["form"]()(AWKWARD[name][0]).warnings)


def test_sorm_gives_all_three_formulas():
    found = METHODS["sorm"]()(CURVED[0])
    assert found.details["curvatures"] == pytest.approx([0.4], rel=1e-3)
    assert found.details["breitung"] == pytest.approx(tail(2.5) / math.sqrt(2), rel=1e-3)
    assert [found.details["hohenbichler"], found.pf] == pytest.approx([CURVED[1]] * 2, rel=0.015)


@pytest.mark.parametrize("name", SAMPLERS)
def test_intervals_hold_the_truth(name):
    intervals = [
        METHODS[name](seed=seed, target_cov=0.08, samples=60_000)(CURVED[0]).interval
        for seed in range(40)
    ]
    assert sum(low < CURVED[1] < high for low, high in intervals) >= 36
    assert np.median([high / low for low, high in intervals]) < 1.7


@pytest.mark.parametrize("name", SAMPLERS)
@pytest.mark.parametrize("samples", [10, 300, 5000])
def test_the_budget_is_kept_and_a_small_one_gives_no_false_confidence(name, samples):
    estimate = METHODS[name](samples=samples)(standard("3.5 - x1"))
    assert estimate.calls <= samples
    assert estimate.reason or estimate.interval[0] / 1.2 < tail(3.5) < estimate.interval[1] * 1.2


def test_rpst_gives_the_papers_index_beside_a_counted_pf():
    vector = RandomVector({"x": Distribution(1, 0.5, "lognormal")})
    found = METHODS["rpst"]()(Problem(vector, lambda values: values["x"] - 0.3))
    assert found.details["moment_index"] == pytest.approx(1.4, abs=0.01)
    assert found.beta == pytest.approx((-0.11157 - math.log(0.3)) / 0.47238, abs=0.03)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (
            Distribution(10, 2, "lognormal"),
            stats.lognorm(math.sqrt(math.log(1.04)), scale=10 / math.sqrt(1.04)),
        ),
        (Distribution(100, 20, "gumbel"), stats.gumbel_r(90.99893585, 15.59393602)),
        (
            Distribution(stats.weibull_min.mean(4), stats.weibull_min.std(4), "weibull"),
            stats.weibull_min(4),
        ),
        (Distribution(6, 3, "gamma"), stats.gamma(4, scale=1.5)),
        (Distribution(2, 2, "exponential"), stats.expon(scale=2)),
        (Distribution.uniform(0, 3), stats.uniform(0, 3)),
        (Distribution(0, 1, lower=-1, upper=12), stats.truncnorm(-1, 12)),
        (Distribution(0, 1, lower=7), stats.truncnorm(7, np.inf)),
    ],
    ids=lambda value: getattr(value, "kind", ""),
)
def test_transforms_are_exact_far_into_both_tails(ours, theirs):
    z = np.array([0.3, 3, 9])
    assert ours.from_normal(-z) == pytest.approx(theirs.ppf(tail(z)), rel=1e-6, abs=0)
    assert ours.from_normal(z[:2] if ours.truncated else z) == pytest.approx(
        theirs.isf(tail(z[:2] if ours.truncated else z)), rel=1e-6
    )
    assert ours.to_normal(ours.from_normal(np.array([-4, 0.5, 5]))) == pytest.approx(
        [-4, 0.5, 5], abs=1e-5
    )
    assert ours.moments == pytest.approx((theirs.mean(), theirs.std()), rel=1e-5)


def test_nataf_gives_the_closed_form_for_lognormals():
    vector = RandomVector(
        {"a": Distribution(1, 0.5, "lognormal"), "b": Distribution(2, 2, "lognormal")},
        {("a", "b"): 0.6},
    )
    assert vector.correlation_matrix(normal=True)[0, 1] == pytest.approx(
        math.log(1.3) / math.sqrt(math.log(1.25) * math.log(2))
    )


def test_a_series_system_of_planes():
    modes = {
        "a": standard("3 - x1", 3),
        "b": standard("1000 * (3.2 - 0.8 * x1 - 0.6 * x2)", 3),
        "c": standard("3.4 - x3", 3),
    }
    overlap = over_normal(lambda x: tail((3.2 - 0.8 * x) / 0.6), 3)
    exact = 1 - (1 - tail(3) - tail(3.2) + overlap) * tail(-3.4)
    found = series_system(modes, Auto(seed=1))
    assert found.bounds[0] <= exact <= found.bounds[1] < 1.002 * found.bounds[0]
    assert found.estimate.pf == pytest.approx(exact, rel=0.06)
    assert (found.correlation["a"]["b"], found.shares["a"]) == pytest.approx(
        (0.8, tail(3) / tail([3, 3.2, 3.4]).sum()), abs=1e-4
    )
    assert both_fail(8, 8, 0) == pytest.approx(special.ndtr(-8) ** 2, rel=1e-4)


def test_sobol_indices_of_the_ishigami_function():
    marginals = {name: Distribution.uniform(-math.pi, math.pi) for name in "abc"}
    found = sobol_indices(
        RandomVector(marginals), parse("sin(a) + 7 * sin(b)**2 + 0.1 * c**4 * sin(a)", marginals), 0
    )
    assert np.array(list(found.values())) == pytest.approx(
        np.array([[0.3139, 0.5576], [0.4424, 0.4424], [0, 0.2437]]), abs=0.005
    )
