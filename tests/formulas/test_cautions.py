"""No input is passed over in silence, and no formula is applied in silence to another shape."""

from dataclasses import replace

import pytest
from samples import DIMPLE, DOME, OVAL, SMALL, STEEL, TEES, document, template

import hullrel
from hullrel.formulas.library import MODELS, matches
from hullrel.formulas.model import Part
from hullrel.orchestrator.analysis.catalogue import catalogue

FORM = {"methods": ["form"]}
YIELD_MODES = ("flange-yield", "plate-yield")


def entry(source, name):
    return catalogue(hullrel.load(source), [name])[name]


def cautions(source, name):
    hull = hullrel.load(source).builder.hull({})
    model, index = matches(name, hull)[0]
    return " ".join(model.cautions(Part(hull, index)))


def rs3_with(name, *shapes):
    return entry(template("rs3", imperfection=list(shapes)), name)


def run(source, tmp_path):
    return hullrel.run(source, out=tmp_path, report=False)


@pytest.mark.parametrize("name", YIELD_MODES)
def test_a_mode_imperfection_counts_as_an_overall_one(name):
    mode, overall = (
        rs3_with(name, {"kind": kind, "waves": 3, "amplitude": 62}) for kind in ("mode", "overall")
    )
    assert mode.pressure == overall.pressure < 0.85 * rs3_with(name).pressure
    assert mode.ignored == []


@pytest.mark.parametrize("name", YIELD_MODES)
def test_a_harmless_shape_does_not_replace_the_default_in_silence(name):
    default = rs3_with(name).pressure
    ripple = rs3_with(name, {"kind": "overall", "waves": 14, "amplitude": 0.01})
    assert 0.99 * default < ripple.pressure < default
    assert "adds its default" in ripple.assumed[0]
    shifted = rs3_with(name, {"kind": "overall", "waves": 1, "amplitude": 5})
    assert shifted.pressure == default
    assert shifted.ignored == ["the model takes no notice of the overall imperfection"]
    slight = rs3_with(name, {"kind": "overall", "waves": 2, "amplitude": 0.01})
    assert f"{slight.pressure / default - 1:.0%} more than with its default" in slight.assumed[0]


@pytest.mark.parametrize("name", YIELD_MODES)
def test_the_studys_own_weld_zone_gives_what_the_option_does(name):
    by_zone = entry(template("rs3", residual_stress={"weld_zone": 4}), name)
    by_option = entry(template("rs3", limit_state=[{"model": name, "welding_stress": True}]), name)
    assert by_zone.pressure == by_option.pressure < entry(template("rs3"), name).pressure


def test_an_imperfection_counts_only_in_its_own_compartment():
    def pressures(bulkhead, *shapes):
        segments = [SMALL | {"bulkhead": bulkhead}, SMALL]
        return entry(document({"segment": segments}, *shapes), "flange-yield").by_segment

    large = OVAL | {"amplitude": 20, "segment": 0}
    apart, default = pressures(True, large), pressures(True)
    assert apart[0] < default[0] == default[1] == apart[1]
    assert pressures(False, large)[1] < pressures(False)[1]


DEEP = {key: value for key, value in TEES.items() if key != "spacing"} | {"web_height": 120}
TWO = {"segment": [SMALL | {"deep_frame": DEEP}, SMALL]}
TUBE = {"radius": 100, "thickness": 5, "length": 2000}
HARDENING = STEEL | {"ultimate_stress": 600}
# A study, the same with one input more, and the word by which a model must own up to that input.
ADDITIONS = {
    "overall": (document(), document(SMALL, OVAL), "overall imperfection"),
    "oval": (document(TUBE), document(TUBE, OVAL | {"waves": 2}), "overall imperfection"),
    "lobes": (document(), document(SMALL, OVAL | {"kind": "interframe"}), "interframe imperf"),
    "tilt": (document(), document(SMALL, {"kind": "tilt", "angle": 2}), "tilt imperfection"),
    "dimple": (document(DOME), document(DOME, DIMPLE), "dimple imperfection"),
    "weld": (document(), document(residual_stress={"weld_zone": 3}), "welding"),
    "shrunk": (document(), document(residual_stress={"weld_shrinkage": 0.1}), "welding"),
    "rolled": (document(), document(residual_stress={"cold_bent_plating": True}), "cold-bent"),
    "bent": (document(), document(residual_stress={"cold_bent_frames": True}), "cold-bent"),
    "built": (document(), document(fabrication={"process": "welded"}), "[fabrication]"),
    "clamped": (document(TUBE), document(TUBE | {"ends": "clamped"}), "ends"),
    "held": (document(), document(SMALL | {"ends": "held"}), "ends"),
    "free": (document(), document(SMALL | {"ends": "free"}), "ends"),
    "rim": (document(DOME), document(DOME | {"ends": "clamped"}), "ends"),
    "hardening": (document(), document(material=HARDENING), "hardening"),
    "deep": (document({"segment": [SMALL, SMALL]}), document(TWO), "deep frames"),
}


@pytest.mark.parametrize("addition", ADDITIONS)
def test_each_input_changes_a_pressure_or_is_said_to_be_ignored(addition):
    plain, added, word = ADDITIONS[addition]
    before = catalogue(hullrel.load(plain))
    for name, after in catalogue(hullrel.load(added)).items():
        if after.pressure == before[name].pressure:
            assert word in " ".join(after.ignored + after.assumed), name
        else:
            assert word not in " ".join(after.ignored), name


def test_an_ignored_imperfection_says_when_it_is_large(tmp_path):
    shapes = [{"kind": "mode", "waves": 3, "amplitude": 62}]
    source = template("rs3", imperfection=shapes, limit_state=[{"model": "cho"}], analysis=FORM)
    said = " ".join(run(source, tmp_path).warnings)
    assert "no notice of the mode imperfection, which at 2.0% of the radius is beyond" in said


@pytest.mark.parametrize(
    ("hull", "words"),
    [
        (TUBE | {"end_thickness": 3}, "tapered"),
        (DOME | {"opening": {"radius": 100, "thickness": 12, "width": 40}}, "opening"),
        (DOME | {"shape": "ellipsoid", "height": 300}, "knuckle"),
        (DOME | {"shape": "torisphere", "crown_radius": 1200, "knuckle_radius": 120}, "knuckle"),
    ],
)
def test_a_simplified_shape_is_named_by_every_model(hull, words):
    source = document(hull)
    for name in catalogue(hullrel.load(source)):
        assert words in cautions(source, name), name


def test_a_profile_has_no_formula(cli):
    points = [[0, 0, 5], [150, 250, 5], [400, 300, 5], [800, 0, 5]]
    result = hullrel.check(document({"shape": "profile", "points": points}), fe=False)
    assert (result.formulas, result.governing.model) == ({}, None)
    assert "no formula covers this hull's shape" in result.warnings


def test_a_segment_takes_its_own_material():
    soft = hullrel.load(document(DOME, material={"youngs_modulus": 7e4, "yield_stress": 240}))
    alone = soft.builder.hull({})
    hull = hullrel.load(document({"segment": [DOME, SMALL]})).builder.hull({})
    dome, cylinder = hull.segments
    mixed = replace(hull, segments=(replace(dome, material=alone.material), cylinder))
    for model in MODELS:
        if model.applies(dome):
            assert model.capacity(Part(mixed)) == model.capacity(
                Part(replace(alone, ends="simple"))
            )


def test_an_unconfirmed_model_says_so_in_a_run_and_its_factor_is_an_assumption(tmp_path):
    source = template("hs1", limit_state=[{"model": "abs"}], analysis=FORM)
    said = " ".join(run(source, tmp_path).to_dict()["warnings"])
    assert "the model is unconfirmed" in said
    assert "factor is an assumption" in said


def test_stainless_steel_from_the_library_is_taken_as_austenitic():
    stainless = document(DOME, material={"name": "316L"})
    told = stainless | {"limit_state": [{"model": "en-13445", "alloy": "ferritic"}]}
    assert entry(stainless, "en-13445").pressure < 0.9 * entry(told, "en-13445").pressure
    assert "takes the steel as austenitic" in cautions(stainless, "en-13445")


def test_the_old_rules_point_to_a_newer_model():
    newer = {model.name: model.newer for model in MODELS if model.newer}
    assert list(newer) == ["pd5500", "dnv", "api-2a", "api-2u"]
    assert "`dnv-c202`" in cautions(document(), "dnv")


def test_bryant_is_no_safer_than_its_stronger_waves_with_their_own_factor(tmp_path):
    """Four waves are the weakest here. Five have a lower factor, which scatters more."""
    hull = {"radius": 1000, "thickness": 6, "length": 1900}
    hull["frames"] = {"spacing": 100, "web_height": 32, "web_thickness": 6}
    source = document(hull, limit_state=[{"model": "bryant"}], load={"pressure": 1})
    study = hullrel.load(source)
    part = Part(study.builder.hull({}))
    [(model, _)] = matches("bryant", part.hull)
    branches = model.branches(part)
    few, many = (branches[label].capacity(part) for label in ("waves_2_to_4", "waves_from_5"))
    assert model.capacity(part) == few < many
    load = 0.45 * few
    found = run(source | {"load": {"pressure": float(load)}}, tmp_path).limit_states["bryant"].beta
    by_few, by_many = (1.1 - load / few) / (1.1 * 0.125), (1 - load / many) / 0.15
    assert by_many < by_few - 0.3
    # Sampling to a CoV of 2 % in pf leaves beta within 0.02.
    assert found == pytest.approx(by_many, abs=0.03)
