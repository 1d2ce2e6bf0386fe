import math

import numpy as np
import pytest

import hullrel
from hullrel.reliability.distributions import Distribution
from hullrel.reliability.vector import RandomVector
from hullrel.surrogates.costly import Costly
from hullrel.surrogates.learning import Learning, learn

NORMAL = {"mean": 0, "std": 1}


def learned(function, variables, tmp_path, *, costly=True, **analysis):
    calls = []

    def counted(**values):
        calls.append(values)
        return function(**values)

    study = hullrel.load({"variables": variables, "analysis": {"target_cov": 0.01, **analysis}})
    result = hullrel.run(
        study.with_function("g", counted if costly else function, costly=costly),
        out=tmp_path,
        report=False,
    )
    return result, result.limit_states["g"], len(calls)


def four_branch(x, y):
    return min(3 + 0.1 * (x - y) ** 2 - abs(x + y) / math.sqrt(2), 6 / math.sqrt(2) - abs(x - y))


def oscillator(m, c1, c2, r, force, time):
    return 3 * r - abs(2 * force / (c1 + c2) * math.sin(math.sqrt((c1 + c2) / m) * time / 2))


def test_all_four_branches_are_found(tmp_path):
    """Echard, Gayton and Lemaire (2011) needed 126 calls; pf is by quadrature."""
    _, state, calls = learned(four_branch, {"x": NORMAL, "y": NORMAL}, tmp_path, seed=2)
    assert (state.pf, calls <= 126) == (pytest.approx(0.0044573, rel=0.05), True)


def test_the_nonlinear_oscillator(tmp_path):
    moments = {
        "m": (1, 0.05),
        "c1": (1, 0.1),
        "c2": (0.1, 0.01),
        "r": (0.5, 0.05),
        "force": (1, 0.2),
        "time": (1, 0.2),
    }
    _, state, calls = learned(
        oscillator,
        {name: {"mean": mean, "std": std} for name, (mean, std) in moments.items()},
        tmp_path,
    )
    facts = state.to_dict()["surrogate"]
    assert (state.pf, calls <= 60, facts["fe_runs"]) == (
        pytest.approx(0.0285956, rel=0.05),
        True,
        calls,
    )
    assert facts["check"]["predicted"] == pytest.approx(facts["check"]["solved"], abs=0.01)


def test_a_surface_that_has_seen_no_failure_has_not_converged(tmp_path):
    result, state, _ = learned(lambda x: 2 + math.sin(x), {"x": NORMAL}, tmp_path, max_runs=20)
    assert (result.trusted, state.pf) == (False, None)
    assert "seen no failure" in state.best.reason


def test_calls_that_fail_where_it_matters_are_not_counted_as_safe(tmp_path):
    result, state, _ = learned(
        lambda x, y: 3 - x if x < 2 else math.nan, {"x": NORMAL, "y": NORMAL}, tmp_path, max_runs=40
    )
    assert (result.trusted, state.pf) == (False, None)
    assert "failed" in state.best.reason


@pytest.mark.parametrize(
    "function",
    [
        lambda x, y: 2 - np.hypot(x, y),
        lambda x, y: 2 - math.hypot(x, y),
        lambda x, y: 2 + 0 * x - np.linalg.norm([x, y]),
    ],
    ids=["arrays", "floats", "wrong on arrays"],
)
def test_a_plain_function_is_a_limit_state(function, tmp_path):
    _, state, _ = learned(
        function,
        {"x": NORMAL, "y": NORMAL},
        tmp_path,
        costly=False,
        methods=["monte-carlo"],
        target_cov=0.02,
    )
    assert state.pf == pytest.approx(math.exp(-2), rel=0.06)


def first_batch_and_beta(places):
    """Of a plane in six inputs whose beta is 3, with runs known at these places."""
    names = [f"x{index}" for index in range(6)]
    vector = RandomVector({name: Distribution(0, 1) for name in names})
    batches = []

    def plane(values):
        return 3 + sum(values.values()) / math.sqrt(6)

    def evaluate(batch):
        batches.append(batch)
        return [plane(values) for values in batch]

    known = [dict(zip(names, place, strict=True)) for place in places]
    samples = [(values, plane(values)) for values in known]
    found = learn(Costly(vector, vector, evaluate), Learning(spread=1.2), samples)
    first = np.array([list(values.values()) for values in known + batches[0]])
    assert np.linalg.matrix_rank(first - first.mean(axis=0), tol=1) == 6
    assert found.reason is None
    return len(batches[0]), found.history[-1].beta


@pytest.mark.parametrize(
    ("places", "most"),
    [
        (np.zeros((1, 6)), 10),
        (np.random.default_rng(0).standard_normal((7, 6)), 5),
        (np.outer(np.linspace(-2, 2, 20), np.ones(6)), 5),
    ],
    ids=["the median", "a few", "many on one line"],
)
def test_known_runs_are_topped_up_until_they_span_every_input(places, most):
    made, beta = first_batch_and_beta(places)
    assert made <= most
    assert beta == pytest.approx(3, abs=0.05)
