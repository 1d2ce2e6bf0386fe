import itertools
import math

import numpy as np
import pytest
from samples import template, toy_study, write
from scipy.optimize import brentq

import hullrel
from hullrel.orchestrator.analysis.beta import STEERING
from hullrel.orchestrator.analysis.capacity import problem_of
from hullrel.orchestrator.analysis.closed_form import closed_form
from hullrel.orchestrator.commands.results import mass_of

CHO = template("rs3", limit_state=[{"model": "cho"}])
FORM = {"methods": ["form"]}
SIGMA = math.sqrt(sum(math.log1p(cov**2) for cov in (0.05, 0.08, 0.1)))


def beta_of(study):
    return STEERING(problem_of(study, closed_form(study, study.limit_states["cho"]))).beta


BOUNDS = {
    "hull.thickness": {"lower": 15, "upper": 40},
    "hull.frames.spacing": {"lower": 400, "upper": 800},
    "hull.frames.web_height": {"lower": 120, "upper": 300},
}


def test_the_optimum_is_as_light_as_brute_force_finds_and_meets_the_target_afresh(cli):
    found = cli(
        "optimise",
        write(CHO | {"analysis": FORM, "optimise": {"target_beta": 3.5, "vary": BOUNDS}}),
        "--json",
    ).json
    study, masses = hullrel.load(CHO), []
    for bays, height in itertools.product((12, 16, 20, 21, 22), range(160, 301, 35)):
        design = {"hull.frames.spacing": 9000 / bays, "hull.frames.web_height": height}
        thickness = brentq(
            lambda size, design=design: (
                beta_of(study.varied(design | {"hull.thickness": size})) - 3.5
            ),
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
        write(
            CHO | {"analysis": FORM, "optimise": {"target_beta": 11, "vary": BOUNDS, "starts": 1}}
        ),
        "--json",
        status=1,
    ).json
    assert found["study"] is None
    assert f"the best beta is {found['beta']['cho']:.2f}" in found["warnings"][0]
    assert "hull.thickness at its upper bound" in found["warnings"][0]


def test_optimising_on_a_surrogate(cli):
    source = toy_study(
        optimise={"target_beta": 4.5, "vary": {"hull.thickness": {"lower": 6, "upper": 20}}}
    )
    found = cli("optimise", write(source), "--trace", "--jobs", 1, "--json").json
    assert found["design"]["hull.thickness"] == pytest.approx(
        2.2 / 0.36 * math.exp(4.5 * SIGMA + SIGMA**2 / 2), rel=0.006
    )
    assert found["beta"]["fe"] >= 4.5
    assert np.all(np.diff([row["mass"] for row in found["trace"]]) > 0)
