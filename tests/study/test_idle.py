"""A key that can have no effect is named in every result."""

import pytest
from samples import DOME, OVAL, SMALL, STEEL, document

import hullrel

RANDOM = {"mean": 3, "std": 1}
TUBE = {"radius": 600, "thickness": 7, "length": 760}
MARGIN = {"variables": {"x": RANDOM}, "limit_state": [{"expression": "x"}]}
BY_FORMULA = {"load": {"pressure": 2}, "limit_state": [{"formula": "yield_stress / 100"}]}
BY_FE = {"load": {"pressure": 2}, "limit_state": [{"model": "fe-collapse"}]}
DIRECT = BY_FE | {"limit_state": [{"model": "fe-collapse", "surrogate": False}]}


@pytest.mark.parametrize(
    ("paths", "source"),
    [
        (["variables.y"], MARGIN | {"variables": {"x": RANDOM, "y": 2}}),
        (
            ["variables.y", "correlation.0"],
            MARGIN
            | {"variables": {"x": RANDOM, "y": RANDOM}}
            | {"correlation": [{"between": ["x", "y"], "rho": 0.5}]},
        ),
        (["variables.x"], document(**BY_FE, variables={"x": RANDOM})),
        (["material", "load"], MARGIN | {"material": STEEL, "load": {"pressure": 2}}),
        (["imperfection"], MARGIN | {"imperfection": [OVAL]}),
        (["hull", "load"], document(**MARGIN, load={"pressure": 2})),
        (["material.ultimate_strain"], document(material=STEEL | {"ultimate_strain": 0.2})),
        (
            ["material.frame_yield_stress"],
            document(TUBE, material=STEEL | {"frame_yield_stress": 300}),
        ),
        (["material.density"], document(material=STEEL | {"density": {"mean": 7800, "std": 50}})),
        (["material"], document({"segment": [TUBE | {"material": STEEL}]})),
        (["load.water_density"], document(load={"pressure": 2, "water_density": 1000})),
        (
            ["residual_stress.cold_bent_frames", "residual_stress.weld_zone"],
            document(TUBE, residual_stress={"cold_bent_frames": True, "weld_zone": 4}),
        ),
        (
            ["residual_stress.cold_bent_plating"],
            document(DOME, residual_stress={"cold_bent_plating": True}),
        ),
        (["imperfection.0"], document(SMALL, OVAL | {"amplitude": 0})),
        (["analysis.max_runs"], MARGIN | {"analysis": {"max_runs": 50}}),
        (["analysis.beta_tolerance"], document(**DIRECT, analysis={"beta_tolerance": 0.1})),
        (["analysis.refinement"], document(**BY_FORMULA, analysis={"refinement": 2})),
        (["analysis.samples"], MARGIN | {"analysis": {"methods": ["form"], "samples": 100}}),
        (["variables.x.lower"], MARGIN | {"variables": {"x": {"mean": 3, "std": 0, "lower": 4}}}),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_key_without_effect_is_noted(paths, source):
    notes = hullrel.load(source).notes
    assert [note.partition(": ")[0] for note in notes] == paths
    assert all("no effect" in note for note in notes)


@pytest.mark.parametrize(
    "source",
    [
        document(**BY_FE, analysis={"refinement": 2, "max_runs": 50, "beta_tolerance": 0.1}),
        document(load={"depth": 200, "water_density": {"mean": 1020, "std": 3}}),
        {"variables": {"load": RANDOM}, "limit_state": [{"expression": "9 - load"}]},
        MARGIN | {"variables": {"x": RANDOM, "y": RANDOM}, "evidence": [{"survived": "x - y"}]},
    ],
)
def test_a_key_that_acts_is_not(source):
    assert hullrel.load(source).notes == ()


def test_residual_stress_on_a_rounded_curve_is_noted():
    source = document(material=STEEL | {"ramberg_osgood": 7})
    assert hullrel.load(source).notes == ()
    (note,) = hullrel.load(source | {"residual_stress": {"weld_zone": 4}}).notes
    assert "relax" in note


def test_a_function_uses_the_variables_that_it_takes():
    study = hullrel.load(MARGIN | {"variables": {"x": RANDOM, "y": RANDOM}})
    assert study.notes
    assert study.with_function("own", lambda y: y).notes == ()


def test_a_note_warns_and_leaves_the_result_trusted(folder):
    result = hullrel.run(MARGIN | {"variables": {"x": RANDOM, "y": 2}}, report=False)
    assert result.trusted
    assert "variables.y: it has no effect" in result.warnings[0]
