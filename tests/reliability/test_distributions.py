import math

import numpy as np
import pytest
from samples import lognormal
from scipy import integrate, special, stats

import hullrel
from hullrel.inputs.scatter import scattered, table_of
from hullrel.inputs.units import ANY

LOAD = {"mean": 280, "std": 25}
LOG_STD = math.sqrt(math.log(1 + (40 / 60) ** 2))
# Each table, with the same distribution as SciPy has it.
TWINS = {
    "shifted lognormal": (
        {"distribution": "lognormal", "mean": 400, "std": 40, "shift": 340},
        stats.lognorm(LOG_STD, 340, 60 * math.exp(-(LOG_STD**2) / 2)),
    ),
    "shifted gamma": (
        {"distribution": "gamma", "mean": 16, "std": 3, "shift": 10},
        stats.gamma(4, 10, 1.5),
    ),
    "shifted weibull": (
        {"distribution": "weibull", "mean": -5 + math.pi**0.5, "std": (4 - math.pi) ** 0.5}
        | {"shift": -5},
        stats.weibull_min(2, -5, 2),
    ),
    "shifted exponential": (
        {"distribution": "exponential", "mean": 5, "shift": 2},
        stats.expon(2, 3),
    ),
    "beta": (
        {"distribution": "beta", "mean": 14, "std": 2, "lower": 10, "upper": 20},
        stats.beta(2, 3, 10, 10),
    ),
    **{
        f"triangular at {mode}": (
            {"distribution": "triangular", "lower": 1, "mode": mode, "upper": 5},
            stats.triang((mode - 1) / 4, 1, 4),
        )
        for mode in (1, 2, 5)
    },
    "normal far out": ({"mean": 0, "std": 1, "lower": 9, "upper": 20}, stats.truncnorm(9, 20)),
    "normal far below": ({"mean": 0, "std": 1, "upper": -9}, stats.truncnorm(-np.inf, -9)),
}


@pytest.mark.parametrize(("table", "twin"), TWINS.values(), ids=TWINS)
def test_quantiles_and_moments_are_scipys(table, twin):
    found = scattered(table, ANY)
    z = np.linspace(-4, 4, 17)
    assert found.from_normal(z) == pytest.approx(twin.ppf(special.ndtr(z)), rel=1e-9)
    assert found.to_normal(found.from_normal(z)) == pytest.approx(z, abs=1e-7)
    assert found.moments == pytest.approx((twin.mean(), twin.std()), rel=1e-6)
    assert np.isfinite(found.from_normal(np.array([-18.0, 18.0]))).all()
    assert scattered(table_of(found), ANY).from_normal(z) == pytest.approx(found.from_normal(z))


@pytest.mark.parametrize(("table", "twin"), list(TWINS.values())[:8], ids=list(TWINS)[:8])
def test_scaling_and_widening_keep_their_promises(table, twin):
    found = scattered(table, ANY)
    assert found.scaled(2).from_normal(-1.0) == pytest.approx(2 * twin.ppf(special.ndtr(-1)))
    x = found.widened(1.25).from_normal(special.ndtri((np.arange(20_000) + 0.5) / 20_000))
    assert (x.mean(), x.std()) == pytest.approx((twin.mean(), 1.25 * twin.std()), rel=0.01)


def beta_of(strength, load):
    study = {
        "variables": {"strength": strength, "load": load},
        "limit_state": [{"name": "margin", "expression": "strength - load"}],
    }
    result = hullrel.run(study, report=False)
    assert result.trusted
    return result.to_dict()["limit_states"]["margin"]["beta"]


@pytest.mark.parametrize(
    ("strength", "load", "beta"),
    [
        (TWINS["shifted lognormal"][0], LOAD, 3.615),
        ({"distribution": "beta", "mean": 400, "std": 40, "lower": 340, "upper": 600}, LOAD, 3.314),
        (
            {"distribution": "lognormal", "characteristic": 355, "quantile": 0.05, "cov": 0.07},
            lognormal(250, 0.1),
            3.864,
        ),
        ({"mean": "10 MPa", "std": "10 %"}, {"mean": "7 MPa", "std": "0.4 MPa"}, 2.785),
        (9.6, {"mean": 0, "std": 1, "lower": 9, "upper": 20}, -special.ndtri(3.542e-3)),
    ],
    ids=["shifted", "beta", "characteristic", "std in per cent", "truncated far out"],
)
def test_the_right_answers(folder, strength, load, beta):
    """Sampling stops at a CoV of 2 % on pf, and three times that is 0.02 in beta."""
    assert beta_of(strength, load) == pytest.approx(beta, abs=0.02)
    if isinstance(strength, dict):
        first, second = scattered(strength, ANY), scattered(load, ANY)

        def failing(z):
            return stats.norm.pdf(z) * special.ndtr(-second.to_normal(first.from_normal(z)))

        pf = integrate.quad(failing, -9, 9, epsabs=1e-10)[0]
        assert -special.ndtri(pf) == pytest.approx(beta, abs=5e-4)


@pytest.mark.parametrize(
    "table",
    [
        {"cov": 0.07},
        {"std": 25},
        {"std": "7 %"},
        {"distribution": "gumbel", "cov": 0.2},
        {"distribution": "weibull", "std": 30, "shift": 300},
        {"distribution": "lognormal", "cov": 0.07, "lower": 340},
        {"distribution": "exponential", "shift": 350},
        {"distribution": "beta", "std": 20, "lower": 300, "upper": 500},
    ],
    ids=str,
)
@pytest.mark.parametrize("quantile", [0.05, 0.98])
def test_a_characteristic_value_is_that_quantile(table, quantile):
    found = scattered(table | {"characteristic": 355, "quantile": quantile}, ANY)
    assert special.ndtr(found.to_normal(355.0)) == pytest.approx(quantile, rel=1e-8)
    if "cov" in table:
        assert found.std == pytest.approx(table["cov"] * found.mean)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"distribution": "beta", "mean": 4, "std": 1}, "give `lower` and `upper`"),
        ({"distribution": "beta", "mean": 4, "std": 5, "lower": 0, "upper": 8}, "under 4"),
        (
            {"distribution": "beta", "mean": 9, "std": 1, "lower": 0, "upper": 8},
            "x.mean: it is not",
        ),
        ({"distribution": "triangular", "lower": 0, "mode": 9, "upper": 8}, "x.mode: it is not"),
        ({"distribution": "triangular", "lower": 0, "upper": 8}, "`lower`, `mode` and `upper`"),
        ({"mean": 4, "std": 1, "shift": 2}, "x.shift: a normal variable has no start"),
        ({"mean": 4, "std": 1, "mode": 2}, "x.mode: only"),
        ({"distribution": "gamma", "mean": 4, "std": 1, "shift": 5}, "above its `shift`"),
        ({"characteristic": 355, "cov": 0.1}, "go together"),
        ({"mean": 355, "quantile": 0.05, "cov": 0.1}, "go together"),
        ({"characteristic": 355, "mean": 400, "quantile": 0.05, "cov": 0.1}, "keep one"),
        ({"characteristic": 355, "quantile": 5, "cov": 0.1}, 'such as 0.05 or "5 %"'),
        ({"characteristic": 355, "quantile": 0.05, "cov": 0.7}, "no normal variable"),
        ({"mean": 0, "std": 1, "lower": 50}, "leave no probability"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_distribution_that_cannot_exist_is_refused(table, message):
    with pytest.raises(hullrel.InputError, match=r"^study: variables\.x") as refusal:
        hullrel.load({"variables": {"x": table}})
    assert message in str(refusal.value)
