import math

from samples import OVAL, SMALL, document, template, write

from hullrel.templates import starters

CHO = template("rs3", limit_state=[{"model": "cho"}])
FORM = {"methods": ["form"]}
SIGMA = math.sqrt(sum(math.log1p(cov**2) for cov in (0.05, 0.08, 0.1)))


def test_check_sets_each_formula_beside_its_own_mode_and_sweeps(cli, folder):
    found = cli(
        "check",
        write(document(SMALL, OVAL, load={"pressure": 2.5})),
        "--sweep",
        "thickness=6:7:2",
        "--jobs",
        1,
        "--json",
    ).json
    formulas, fe = found["formulas"], found["fe"]
    assert (formulas["cho"]["fe"], formulas["von-mises"]["fe"]) == (fe["collapse"], fe["buckling"])
    assert formulas["interframe"]["fe"] > fe["collapse"] < formulas["bryant"]["fe"]
    assert formulas["pd5500"]["passes"] == (formulas["pd5500"]["allowable"] >= 2.5)
    assert (
        formulas["api-2u"]["in_range"],
        found["not_applicable"],
        found["governing"]["mode"],
    ) == (
        False,
        ["zoelly"],
        "interframe collapse",
    )
    thin, thick = found["sweep"]["rows"]
    assert thin["fe collapse"] < thick["fe collapse"] == fe["collapse"]
    assert len(next(folder.glob("runs/*/sweep.csv")).read_text().splitlines()) == 3


def test_each_segment_has_its_formulas(cli):
    found = cli("check", starters()["whole-hull"], "--no-fe", "--json").json["formulas"]
    assert (list(found["cho"]["segments"]), list(found["bryant"]["segments"])) == (
        ["0", "1", "2"],
        ["1", "2"],
    )
    assert found["cho"]["pressure"] == min(found["cho"]["segments"].values())
