import math

import numpy as np
import pytest
from samples import lognormal, template, toy_study, write

CHO = template("rs3", limit_state=[{"model": "cho"}])
FORM = {"methods": ["form"]}
SIGMA = math.sqrt(sum(math.log1p(cov**2) for cov in (0.05, 0.08, 0.1)))


@pytest.mark.parametrize(
    "load", [{"pressure": 3}, {"depth": {"mean": 300, "std": 15}}], ids=["pressure", "random depth"]
)
def test_a_study_at_its_rating_has_the_target_beta(cli, load):
    state = cli("run", write(CHO | {"load": load}), "--target-beta", 4, "--json").json[
        "limit_states"
    ]["cho"]
    rated = (
        {"pressure": state["rated_pressure"]}
        if "pressure" in load
        else {"depth": {"mean": state["rated_depth"], "std": 15}}
    )
    assert cli("run", write(CHO | {"load": rated}), "--json").json["limit_states"]["cho"][
        "beta"
    ] == pytest.approx(4, abs=0.02)
    assert np.all(np.diff(state["beta_curve"]["beta"]) < 0)


def test_a_surrogate_is_checked_at_its_rated_point_and_a_system_is_rated_lower(cli):
    source = toy_study()
    source["limit_state"].append(
        {"formula": "0.9 * yield_stress * thickness / radius", "model_factor": lognormal(1, 0.1)}
    )
    found = cli(
        "run",
        write(source | {"analysis": FORM | {"system": ["fe", "formula"]}}),
        "--target-beta",
        5.5,
        "--jobs",
        1,
        "--json",
    ).json
    fe = found["limit_states"]["fe"]
    assert fe["rated_pressure"] == pytest.approx(
        3.6 * math.exp(-5.5 * SIGMA - SIGMA**2 / 2), rel=1e-3
    )
    assert fe["rated_checks"]["fe"]["solved"] < 0.95 * fe["surrogate"]["check"]["solved"]
    assert (
        0.95 * fe["rated_pressure"]
        < found["system"]["rated_pressure"]
        < 0.995 * fe["rated_pressure"]
    )


def test_a_target_that_no_pressure_reaches(cli):
    found = cli("run", write(CHO), "--target-beta", 13, "--json", status=1).json
    assert found["limit_states"]["cho"]["rated_pressure"] is None
    assert "lognormal" in found["warnings"][0]
