import math

import numpy as np
import pytest
from samples import DOME, OVAL, SMALL, TEES, case_of, document, needs_ccx, solve, template

from hullrel.errors import InputError
from hullrel.hull.welds import tension_zone, weld_compression
from hullrel.meshing.section import mesh_section
from hullrel.solvers.builtin.collapse.newton import revisit
from hullrel.solvers.builtin.collapse.nonlinear import NonlinearHull
from hullrel.solvers.builtin.collapse.stepping import Stepper
from hullrel.solvers.builtin.operators import Operators
from hullrel.solvers.residual import Points, residual_stress

HOOP = 1
# Seven equal bays of RS-3.
BAYS = {
    "radius": 3100,
    "thickness": 23,
    "length": 7 * 425,
    "frames": template("rs3")["hull"]["frames"],
}
HY80 = {"youngs_modulus": 207_000, "yield_stress": 662}


def section_of(source):
    _, case = case_of(source)
    return mesh_section(case.hull, case.resolution)


def settled(side, **stress):
    """The hoop stress in the middle frame's flange and in the middle bay, in equilibrium."""
    hull = BAYS | {"frames": BAYS["frames"] | {"side": side}}
    section = section_of(document(hull, material=HY80, residual_stress=stress))
    model = NonlinearHull(Operators(section), 1, [])
    revisit(model, Stepper(model).start(np.inf).state)
    hoop, forms = model.stresses()[:, :, 0, HOOP], model.operators.forms
    flange = np.intersect1d(section.frames[2].cells, section.cells_of("flange"))
    mid_bay = np.abs(forms.z - 3.5 * 425) < 30
    return hoop[flange].mean(), np.average(hoop[mid_bay], weights=forms.areas[mid_bay])


# By hand, from Morandi (1994): eq. 58 for a zone of 2, eq. 59, and E delta / R of eq. 60.
ALONG = 662 * 2454 / (425 * 23 + 4410 - 2454)
DISHED = 207_000 * 2.3 / 3100
IN_FRAME = 2 * DISHED / (math.pi * (1 + 4410 / (425 * 23)))


@pytest.mark.parametrize(("side", "sign"), [("inside", 1), ("outside", -1)])
def test_dishing_stretches_inside_frames_and_presses_outside_ones(side, sign):
    expected = sign * IN_FRAME, sign * (IN_FRAME - DISHED)
    assert settled(side, weld_shrinkage=0.1) == pytest.approx(expected, rel=0.12)


def test_a_weld_shrinks_both_ways_unless_the_study_says_not():
    flange, _ = settled("inside", weld_zone=2, weld_shrinkage=0)
    assert flange == pytest.approx(-ALONG, rel=0.15)
    assert settled("inside", weld_zone=2)[0] - flange == pytest.approx(IN_FRAME, rel=0.15)


def test_the_formulas_get_equations_58_to_61():
    hull = case_of(document(BAYS, material=HY80, residual_stress={"weld_zone": 2}))[1].hull
    assert weld_compression(hull.segments[0], hull.material, hull.residual) == pytest.approx(
        (ALONG - IN_FRAME, ALONG - IN_FRAME + DISHED), rel=1e-3
    )


def test_only_close_frames_have_their_zones_relieved():
    def zone(spacing):
        hull = SMALL | {"frames": TEES | {"spacing": spacing}}
        source = document(hull, fabrication={"process": "welded", "weld_zone": 4})
        built = case_of(source)[1].hull
        return tension_zone(built.segments[0], built.residual)

    assert zone(400) == pytest.approx(4, rel=0.002)
    # A third of the section in tension is balanced by half of the yield stress.
    assert zone(50) * (2 * 7**2 + 8**2) == pytest.approx((50 * 7 + 800) / 3, rel=0.005)


@pytest.mark.parametrize("thickness", [6, 150], ids=["thin", "in layers"])
def test_a_pressed_dome_has_a_balanced_zigzag_in_both_directions(thickness):
    source = document(DOME | {"thickness": thickness}, residual_stress={"cold_formed_domes": True})
    section = section_of(source)
    points = Points(section, through=5)
    stress = residual_stress(points)
    assert stress[..., 0] + stress[..., 2] == pytest.approx(stress[..., HOOP])
    assert np.abs(stress).max() > 0.2 * 450
    wall = slice(section.layers)
    weighted = stress[wall, :, HOOP] * points.weights
    assert weighted.sum() == pytest.approx(0, abs=1)
    assert (weighted * points.height[wall]).sum() == pytest.approx(0, abs=thickness)


def test_the_points_are_the_solvers_own():
    section = section_of(document())
    points, forms = Points(section, through=5), Operators(section).forms
    assert np.allclose([points.r, points.z, points.areas], [forms.r, forms.z, forms.areas])


def test_a_weld_changes_the_key_of_a_run_and_the_new_fields_alone_do_not():
    from hullrel.orchestrator.runs.requests import plain

    def stored(**stress):
        return plain(case_of(document(SMALL, OVAL, residual_stress=stress))[1])["hull"]["residual"]

    released = {"cold_bent_plating": True, "cold_bent_frames": False, "weld_zone": 0.0}
    assert stored(cold_bent_plating=True) == released
    assert stored(weld_zone=3)["weld_shrinkage"] == 0.1


@needs_ccx
def test_calculix_loses_as_much_to_residual_stress():
    """Short bays yield all round, so a sliver of the hull will do."""
    hull = SMALL | {"length": 300, "frames": TEES | {"spacing": 110}, "ends": "clamped"}
    source = document(hull, residual_stress={"cold_bent_plating": True, "weld_zone": 3})
    own, other = (solve(source, solver=name, limit=1.0) for name in ("builtin", "calculix"))
    assert own.pressure < 0.9 * solve(document(hull), limit=1.0).pressure
    assert other.pressure == pytest.approx(own.pressure, rel=0.02)


@pytest.mark.parametrize(
    ("solver", "elements", "message"),
    [("abaqus", "solid", "Abaqus decks cannot hold"), ("calculix", "shell", "shells cannot take")],
)
def test_a_deck_that_cannot_hold_it_is_refused(solver, elements, message, tmp_path):
    source = document(residual_stress={"weld_zone": 3})
    program, case = case_of(source, solver=solver, elements=elements)
    with pytest.raises(InputError, match=message):
        program.write_decks(case, tmp_path)
