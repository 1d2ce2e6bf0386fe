import math
from pathlib import Path

import pytest
from samples import template, toy_study, write

from hullrel.templates import starters

CHO = template("rs3", limit_state=[{"model": "cho"}])
FORM = {"methods": ["form"]}
SIGMA = math.sqrt(sum(math.log1p(cov**2) for cov in (0.05, 0.08, 0.1)))


def test_format_i_gives_morandis_table_36_and_format_ii_his_tables_34_and_37(cli):
    found = cli(
        "calibrate",
        starters()["morandi-calibration"],
        "--designs",
        starters()["morandi-designs"],
        "--overdive",
        1.15,
        "--json",
    ).json["limit_states"]
    assert [state["factor"] for state in found.values()] == pytest.approx(
        [1.81, 1.74, 2.00, 2.48], rel=0.03
    )
    assert min(
        group["factor"] for group in found["interframe"]["groups"].values()
    ) == pytest.approx(1.40, rel=0.03)
    assert [state["format_ii"]["model_factor"] for state in found.values()] == pytest.approx(
        [1.55, 1.55, 1.75, 2.15], rel=0.03
    )
    assert [state["format_ii"]["beta_at_overdive"] for state in found.values()] == pytest.approx(
        [2.65, 3.36, 3.10, 3.52], abs=0.03
    )


def test_calibration_on_fe(cli):
    Path("designs.csv").write_text("thickness,weight\n9,1\n14,5\n")
    found = cli(
        "calibrate",
        write(toy_study()),
        "--designs",
        "designs.csv",
        "--target-beta",
        3,
        "--jobs",
        1,
        "--json",
    ).json
    assert found["limit_states"]["fe"]["factor"] == pytest.approx(
        math.exp(3 * SIGMA + SIGMA**2 / 2), rel=2e-3
    )
