"""Small problems of kinds that reliability codes have got wrong, through the public interface."""

import math

import pytest

import hullrel
from hullrel.reliability.methods.library import METHODS


def spread(mean, std, distribution="normal", **bounds):
    return {"distribution": distribution, "mean": mean, "std": std, **bounds}


def uniform(lower, upper):
    return {"distribution": "uniform", "lower": lower, "upper": upper}


@pytest.fixture
def run(tmp_path):
    def call(expression, methods=("auto", "form"), correlation=(), **variables):
        study = {
            "variables": variables,
            "limit_state": [{"expression": expression}],
            "correlation": list(correlation),
        }
        return (
            hullrel.run(
                study | {"analysis": {"methods": list(methods), "samples": 300_000}},
                out=tmp_path,
                report=False,
            )
            .limit_states["expression"]
            .methods
        )

    return call


@pytest.mark.parametrize(
    ("expression", "variables", "beta"),
    [
        ("R - S", {"R": spread(100, 6), "S": spread(115, 8)}, -1.5),
        (
            "3e-5 * E - p",
            {"E": spread(2.1e11, 1.05e10, "lognormal"), "p": spread(4e6, 6e5, "lognormal")},
            2.950367,
        ),
        ("190 - S", {"S": spread(100, 20, "gumbel")}, 2.920472),
        ("R - 2.5", {"R": spread(10, 5, "lognormal")}, 2.698507),
        ("R - S", {"R": spread(190, 6), "S": spread(100, 8)}, 9.0),
    ],
    ids=["the median fails", "huge scales", "gumbel", "lognormal", "far tail"],
)
def test_where_form_is_exact(run, expression, variables, beta):
    found = run(expression, **variables)
    assert (found["form"].beta, found["form"].warnings) == (pytest.approx(beta, abs=1e-4), [])
    assert found["auto"].pf == pytest.approx(found["form"].pf, rel=0.07)


def test_unused_variables_have_no_importance(run):
    idle = {
        "a": spread(5, 1, "gumbel"),
        "b": uniform(0, 1),
        "c": spread(40, 6, "weibull"),
        "d": spread(2e11, 1e10),
    }
    form = run("R - S", R=spread(300, 24, "lognormal"), S=spread(180, 27, "lognormal"), **idle)[
        "form"
    ]
    assert form.beta == pytest.approx(3.06588, abs=1e-4)
    assert [form.alpha[name] for name in idle] == pytest.approx([0] * 4, abs=1e-6)
    assert form.alpha["R"] > 0 > form.alpha["S"]
    assert form.partial_factors["R"] == form.design_point["R"] / 300 < 1


def test_truncated_variables(run):
    assert run("R - S", R=spread(300, 30, lower=260), S=spread(200, 25, "gumbel", upper=290))[
        "auto"
    ].pf == pytest.approx(0.001928959, rel=0.07)


def test_a_union_of_two_events(run):
    found = run("min(3 - x, 3.1 - y)", x=spread(0, 1), y=spread(0, 1))
    assert found["auto"].pf == pytest.approx(0.002316195, rel=0.07)
    assert "second design point" in found["form"].warnings[0]


def test_what_can_never_fail_gets_a_bound_and_never_zero(run):
    found = run("R - S", METHODS, R=uniform(10, 12), S=uniform(2, 8))
    for name in ("auto", "monte-carlo", "latin-hypercube", "rpst", "subset", "directional"):
        assert (found[name].converged, found[name].pf, found[name].interval[0]) == (True, None, 0)
        assert 0 < found[name].interval[1] < 0.01
        assert "no failure" in found[name].warnings[0]
    assert not any(found[name].converged for name in ("form", "sorm", "importance"))
    assert "do not trust" in found["fosm"].warnings[0]


def test_what_always_fails(run):
    found = run(
        "R - S", ["auto", "monte-carlo", "subset", "directional"], R=uniform(1, 2), S=uniform(5, 9)
    )
    assert [(estimate.pf, estimate.beta) for estimate in found.values()] == [(1, None)] * 4


def test_nan_is_refused_by_every_method(run):
    for name, estimate in run("sqrt(R) - S", METHODS, R=spread(4, 2), S=spread(0.5, 0.1)).items():
        assert estimate.pf is None, name
        assert "NaN" in estimate.reason
        assert "R = -" in estimate.reason


def test_a_rare_nan_counts_as_failure_and_says_so(run):
    found = run("sqrt(R) - 1.7", ["monte-carlo"], R=spread(4, 1.2, lower=-0.3))["monte-carlo"]
    assert found.pf == pytest.approx(0.1773, rel=0.06)
    assert "NaN" in found.warnings[0]


def test_a_negative_deviation_is_refused_and_a_negative_mean_is_not(run):
    with pytest.raises(hullrel.InputError, match=r"variables\.S\.std.*must be positive"):
        run("R - S - 4", R=spread(3, 0.3), S=spread(-2, -0.2, "gumbel"))
    assert run("R - S - 4", R=spread(3, 0.3), S=spread(-2, 0.2, "gumbel"))["auto"].converged


def test_correlation(run):
    skewed = spread(1, 1, "lognormal")
    with pytest.raises(hullrel.InputError, match=r"a and b .* -0\.8 .* -0\.5 to 1"):
        run("10 - a - b", correlation=[{"between": ["a", "b"], "rho": -0.8}], a=skewed, b=skewed)
    found = run(
        "R - S",
        ["form", "fosm"],
        [{"between": ["R", "S"], "rho": 0.5}],
        R=spread(10, 1),
        S=spread(7, 1),
    )
    assert (found["form"].beta, found["fosm"].beta, found["form"].alpha["R"]) == pytest.approx(
        (3, 3, math.sqrt(0.5))
    )
