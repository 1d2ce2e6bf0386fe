import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from samples import OVAL, SMALL, document, lognormal, solve, template, toy_study, write
from scipy.optimize import brentq

import hullrel
from hullrel.orchestrator.assess import mass_of
from hullrel.orchestrator.capacity import closed_form, problem_of
from hullrel.orchestrator.rating import first_order_beta
from hullrel.templates import starters

CHO = template("rs3", limit_state=[{"model": "cho"}])
FORM = {"methods": ["form"]}
SIGMA = math.sqrt(sum(math.log1p(cov**2) for cov in (0.05, 0.08, 0.1)))


def beta_of(study):
    return first_order_beta(problem_of(study, closed_form(study, study.limit_states["cho"])))


@pytest.mark.parametrize(
    "load", [{"pressure": 3}, {"depth": {"mean": 300, "std": 15}}], ids=["pressure", "random depth"]
)
def test_a_study_at_its_rating_has_the_target_beta(cli, load):
    state = cli("run", write(CHO | {"load": load}), "--target-beta", 4, "--json").json["limit_states"]["cho"]
    rated = (
        {"pressure": state["rated_pressure"]}
        if "pressure" in load
        else {"depth": {"mean": state["rated_depth"], "std": 15}}
    )
    assert cli("run", write(CHO | {"load": rated}), "--json").json["limit_states"]["cho"]["beta"] == pytest.approx(
        4, abs=0.02
    )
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
    assert fe["rated_pressure"] == pytest.approx(3.6 * math.exp(-5.5 * SIGMA - SIGMA**2 / 2), rel=1e-3)
    assert fe["rated_checks"]["fe"]["solved"] < 0.95 * fe["surrogate"]["check"]["solved"]
    assert 0.95 * fe["rated_pressure"] < found["system"]["rated_pressure"] < 0.995 * fe["rated_pressure"]


def test_a_target_that_no_pressure_reaches(cli):
    found = cli("run", write(CHO), "--target-beta", 13, "--json", status=1).json
    assert found["limit_states"]["cho"]["rated_pressure"] is None
    assert "lognormal" in found["warnings"][0]


def test_elasticities_agree_with_reruns_and_show_ceriks_trends(cli):
    state = cli("sensitivity", write(CHO), "--json").json["limit_states"]["cho"]
    found, study = state["variables"], hullrel.load(CHO)
    up, down = (beta_of(study.changed({"thickness": 23 * factor})) for factor in (1.01, 0.99))
    wider, narrower = (
        beta_of(study.changed({"thickness": {"mean": 23, "cov": 0.03 * factor}})) for factor in (1.05, 0.95)
    )
    assert found["hull.thickness"]["mean_elasticity"] == pytest.approx((up - down) / 0.02 / state["beta"], rel=0.01)
    assert found["hull.thickness"]["cov_elasticity"] == pytest.approx(
        (wider - narrower) / 0.1 / state["beta"], rel=0.01
    )
    assert found["hull.thickness"]["omission_factor"] == pytest.approx(
        beta_of(study.changed({"thickness": {"mean": 23, "cov": 0}})) / state["beta"], rel=1e-3
    )
    assert (list(found)[:3], state["worth_tightening"]) == (
        ["model_factor", "hull.thickness", "hull.radius"],
        "hull.thickness",
    )
    assert np.all(np.diff(found["model_factor"]["beta_by_cov"]) < 0)
    assert np.all(np.diff(found["hull.radius"]["beta_by_mean"]) < 0)
    assert sum(row["sobol_first"] or 0 for row in found.values()) == pytest.approx(1, abs=0.02)


def test_designs_are_ranked_and_near_twins_cannot_be_told_apart(cli):
    names = [
        write(CHO | {"hull": CHO["hull"] | {"thickness": {"mean": size, "cov": 0.03}}}, f"t{size}.toml")
        for size in (21, 25, 25.01)
    ]
    found = cli("compare", *names, "--json").json
    assert [entry["study"] for entry in found["ranking"]] == names[::-1]
    assert found["ranking"][2]["mass"] == pytest.approx(mass_of(hullrel.load(names[0])))
    assert found["indistinguishable"] == [["t25.01.toml", "t25.toml"]]


def test_the_chance_of_exceeding_a_deflection(cli):
    """With only the load random, each point follows from one run to that deflection."""
    states = [{"model": "fe-displacement", "limit": 0.3}]
    source = document(
        SMALL | {"thickness": lognormal(7, 0.001)},
        load={"pressure": lognormal(1, 0.1)},
        limit_state=states,
        analysis=FORM,
    )
    (entry,) = cli("compare", write(source), "--jobs", 1, "--json").json["ranking"]
    curve = entry["deflection_curve"]
    for level, beta in list(zip(curve["deflection"], curve["beta"], strict=True))[::4]:
        assert beta == pytest.approx((math.log(solve(source, limit=level).pressure) + 0.004975) / 0.09975, abs=0.05)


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
    assert [state["factor"] for state in found.values()] == pytest.approx([1.81, 1.74, 2.00, 2.48], rel=0.03)
    assert min(group["factor"] for group in found["interframe"]["groups"].values()) == pytest.approx(1.40, rel=0.03)
    assert [state["format_ii"]["model_factor"] for state in found.values()] == pytest.approx(
        [1.55, 1.55, 1.75, 2.15], rel=0.03
    )
    assert [state["format_ii"]["beta_at_overdive"] for state in found.values()] == pytest.approx(
        [2.65, 3.36, 3.10, 3.52], abs=0.03
    )


def test_calibration_on_fe(cli):
    Path("designs.csv").write_text("thickness,weight\n9,1\n14,5\n")
    found = cli(
        "calibrate", write(toy_study()), "--designs", "designs.csv", "--target-beta", 3, "--jobs", 1, "--json"
    ).json
    assert found["limit_states"]["fe"]["factor"] == pytest.approx(math.exp(3 * SIGMA + SIGMA**2 / 2), rel=2e-3)


BOUNDS = {
    "hull.thickness": {"lower": 15, "upper": 40},
    "hull.frames.spacing": {"lower": 400, "upper": 800},
    "hull.frames.web_height": {"lower": 120, "upper": 300},
}


def test_the_optimum_is_as_light_as_brute_force_finds_and_meets_the_target_afresh(cli):
    found = cli(
        "optimise", write(CHO | {"analysis": FORM, "optimise": {"target_beta": 3.5, "vary": BOUNDS}}), "--json"
    ).json
    study, masses = hullrel.load(CHO), []
    for bays, height in itertools.product((12, 16, 20, 21, 22), range(160, 301, 35)):
        design = {"hull.frames.spacing": 9000 / bays, "hull.frames.web_height": height}
        thickness = brentq(
            lambda size, design=design: beta_of(study.varied(design | {"hull.thickness": size})) - 3.5,
            15,
            40,
            xtol=0.01,
        )
        masses.append(mass_of(study.varied(design | {"hull.thickness": thickness})))
    assert found["mass"] < 1.005 * min(masses)
    afresh = cli("run", found["study"], "--json").json
    assert 3.5 <= afresh["limit_states"]["cho"]["beta"] < 3.52
    assert afresh["mass"] == pytest.approx(found["mass"])
    assert "beta of cho" in found["active_constraints"]
    assert any("outside its range" in text for text in found["warnings"])
    assert any("not constraints" in text for text in found["warnings"])


def test_stock_plates_and_limits_of_fabrication_are_kept(cli):
    limits = {"stock_thicknesses": [20, 25, 30], "max_frame_depth": 190, "starts": 1}
    found = cli(
        "optimise",
        write(CHO | {"analysis": FORM, "optimise": {"target_beta": 3.5, "vary": BOUNDS, **limits}}),
        "--json",
    ).json
    assert found["design"]["hull.thickness"] in (25, 30)
    assert found["design"]["hull.frames.web_height"] <= 167.01


def test_an_impossible_target_names_what_binds(cli):
    found = cli(
        "optimise",
        write(CHO | {"analysis": FORM, "optimise": {"target_beta": 11, "vary": BOUNDS, "starts": 1}}),
        "--json",
        status=1,
    ).json
    assert found["study"] is None
    assert f"the best beta is {found['beta']['cho']:.2f}" in found["warnings"][0]
    assert "hull.thickness at its upper bound" in found["warnings"][0]


def test_optimising_on_a_surrogate(cli):
    source = toy_study(optimise={"target_beta": 4.5, "vary": {"hull.thickness": {"lower": 6, "upper": 20}}})
    found = cli("optimise", write(source), "--trace", "--jobs", 1, "--json").json
    assert found["design"]["hull.thickness"] == pytest.approx(
        2.2 / 0.36 * math.exp(4.5 * SIGMA + SIGMA**2 / 2), rel=0.006
    )
    assert found["beta"]["fe"] >= 4.5
    assert np.all(np.diff([row["mass"] for row in found["trace"]]) > 0)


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
    assert (formulas["api-2u"]["in_range"], found["not_applicable"], found["governing"]["mode"]) == (
        False,
        ["zoelly"],
        "interframe collapse",
    )
    thin, thick = found["sweep"]["rows"]
    assert thin["fe collapse"] < thick["fe collapse"] == fe["collapse"]
    assert len(next(folder.glob("runs/*/sweep.csv")).read_text().splitlines()) == 3


def test_each_segment_has_its_formulas(cli):
    found = cli("check", starters()["whole-hull"], "--no-fe", "--json").json["formulas"]
    assert (list(found["cho"]["segments"]), list(found["bryant"]["segments"])) == (["0", "1", "2"], ["1", "2"])
    assert found["cho"]["pressure"] == min(found["cho"]["segments"].values())


def test_validate_with_fe_goes_through_the_store(cli):
    """CalculiX 2.20 gives 0.661 and 2.544 MPa for these two welded models."""
    lines = starters()["welded-tests"].read_text().splitlines()
    Path("tests.csv").write_text("\n".join([lines[1], lines[2], lines[17]]))
    found = cli("validate", "tests.csv", "--model", "fe-collapse", "--jobs", 1, "--json").json
    assert found["models"]["fe-collapse"]["ratios"] == pytest.approx([0.949 / 0.661, 2.82 / 2.544], rel=0.02)
    assert cli("store", "--json").json["runs"] == 2
