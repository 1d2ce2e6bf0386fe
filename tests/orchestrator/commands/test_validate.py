import math
from pathlib import Path

import pytest
from samples import template

from hullrel.templates import starters

CHO = template("rs3", limit_state=[{"model": "cho"}])
FORM = {"methods": ["form"]}
SIGMA = math.sqrt(sum(math.log1p(cov**2) for cov in (0.05, 0.08, 0.1)))


def test_validate_with_fe_goes_through_the_store(cli):
    """CalculiX 2.20 gives 0.661 and 2.544 MPa for these two welded models."""
    lines = starters()["welded-tests"].read_text().splitlines()
    Path("tests.csv").write_text("\n".join([lines[1], lines[2], lines[17]]))
    found = cli("validate", "tests.csv", "--model", "fe-collapse", "--jobs", 1, "--json").json
    assert found["models"]["fe-collapse"]["ratios"] == pytest.approx(
        [0.949 / 0.661, 2.82 / 2.544], rel=0.02
    )
    assert cli("store", "--json").json["runs"] == 2
