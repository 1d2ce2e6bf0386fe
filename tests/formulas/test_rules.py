"""Today's rules and handbooks, against check numbers from outside the code.

Some are printed by a program, manual or table, which each test names. The others were computed
apart from this code, from the equations as quoted: they catch a slip, and not a wrong equation.
All have at least three figures, so rounding leaves them within 0.5 %.
"""

from dataclasses import replace

import numpy as np
import pytest
from samples import document, template

import hullrel
from hullrel.formulas.handbooks import nasa, roark, tubes
from hullrel.formulas.handbooks.tubes import PSI
from hullrel.formulas.library import matches
from hullrel.formulas.mechanics import taylor_basin
from hullrel.formulas.mechanics.inelastic import reynolds
from hullrel.formulas.model import Options, Part
from hullrel.formulas.rules import abs as abs_rules
from hullrel.formulas.rules import asme, en_1993, en_13445, gl
from hullrel.hull import Frames, Hull, Imperfection, Material, Segment

INCH = 25.4


def near(*printed):
    return pytest.approx(printed if len(printed) > 1 else printed[0], rel=0.005)


def metal(modulus=207_000, strength=450, nu=0.3, **more):
    return Material(
        youngs_modulus=modulus,
        poisson_ratio=nu,
        yield_stress=strength,
        frame_yield_stress=strength,
        **more,
    )


def part(material, *, ends="simple", imperfections=(), **segment):
    """The formulas hold in any consistent units, so inches and psi go in as they are."""
    segments = (Segment(**segment),)
    return Part(Hull(segments=segments, material=material, ends=ends, imperfections=imperfections))


def starter(name, **options):
    hull = hullrel.load(template(name, imperfection=[])).builder.hull({})
    return Part(hull, options=Options(**options))


def model_of(name, on):
    [(model, _)] = matches(name, on.hull, on.index)
    return model


def pressure(name, on):
    return model_of(name, on).capacity(on)


def allowable(name, on):
    return min(model_of(name, on).rule(on).allowable.values())


def step(name, on, symbol):
    return next(each.value for each in model_of(name, on).working(on) if each.symbol == symbol)


def oval(diameter, thickness, strength, ovality, radius=None):
    shape = Imperfection(kind="overall", waves=2, amplitude=ovality * diameter / 4)
    return part(
        metal(strength=strength),
        imperfections=(shape,),
        radius=radius or (diameter - thickness) / 2,
        thickness=thickness,
        length=100 * diameter,
    )


def test_the_stresses_of_daps4_case_2():
    frames = Frames(spacing=2.75, count=9, web_height=0.7, web_thickness=0.1)
    on = part(metal(30e6, 35_000, 0.29), radius=9.875, thickness=0.25, length=27.5, frames=frames)
    area = 0.07 * (9.875 / 9.443) ** 2
    rule, daps = (taylor_basin.bay_stresses(on.shell, 1000, area, q) for q in (1, 10 / 9.875))
    for found, printed in (
        (rule, (19_750, 36_516, 2267, 35_771, -4638)),
        (daps, (20_254, 36_531, 2257, 35_790, -4616)),
    ):
        assert tuple(vars(found).values()) == near(*printed)


def test_daps4_model_br_7m():
    """Its yield stress is not given, so it is taken from the onset of yield, inside at a frame."""
    frames = Frames(side="outside", spacing=2.57, count=5, web_height=1.225, web_thickness=0.33)
    radius = (27.11 - 0.211) / 2
    on = part(metal(30e6, 1), radius=radius, thickness=0.211, length=15.42, frames=frames)
    area, q = on.shell.frame_area, 27.11 / 2 / radius
    onset = taylor_basin.bay_stresses(on.shell, 1197, area, q)
    inside = (
        onset.axial - onset.bending_at_frame,
        onset.hoop_at_frame - 0.3 * onset.bending_at_frame,
    )
    real = Part(replace(on.hull, material=metal(30e6, taylor_basin.von_mises(*inside))))
    assert pressure("lunchick", real) == near(1450)
    loaded = taylor_basin.bay_stresses(on.shell, 1500, area, q)
    assert loaded.hoop_at_frame - 0.3 * loaded.axial == near(47_677)


@pytest.mark.parametrize(
    ("name", "computed"),
    [
        ("rs1", (13.222, 6.876, 5.79, 6.904, 6.961)),
        ("rs2", (7.360, 4.156, 3.45, 4.318, 4.334)),
        ("rs3", (11.636, 7.198, 5.88, 7.237, 7.340)),
    ],
)
def test_reynolds_lunchick_and_gl(name, computed):
    on = starter(name)
    lobes = pressure("reynolds", on)
    found = (
        reynolds.elastic_lobes(on.shell, reynolds.mid_bay(on, lobes)),
        lobes,
        pressure("gl", on),
        reynolds.buckles_at(on, "ps", reynolds.ring),
        reynolds.membrane_yield(on.shell),
    )
    assert found == near(*computed)


def test_the_safety_factors_of_gl():
    bars = np.array([2, 5, 10, 20, 30, 40, 50, 60, 100])
    factors = np.array([3.2, 3.2, 2.4, 2.0, 1.87, 1.8, 1.76, 1.73, 1.73])
    assert gl.nominal_pressure(bars / 10 * factors) == pytest.approx(bars / 10)


def test_krenzke_and_kiernan_meet_their_elastic_limits():
    dome = part(metal(strength=1e5), shape="hemisphere", radius=995, thickness=10)
    # The quoted 0.84 is 1.4 / sqrt(3 (1 - 0.3^2)) = 0.847, cut to two figures.
    assert pressure("krenzke-kiernan", dome) == pytest.approx(0.84 * 207_000e-4, rel=0.01)
    frames = Frames(side="outside", spacing=150, count=39, web_height=30, web_thickness=10)
    hull = part(metal(strength=1e5), radius=1000, thickness=10, length=6000, frames=frames)
    assert pressure("krenzke-kiernan", hull) == near(pressure("bryant", hull))


@pytest.mark.parametrize(
    ("name", "by_abs", "by_asme", "by_eurocode"),
    [
        ("rs1", (12.284, 6.234, 4.652), 4.185, 4.258),
        ("rs2", (7.355, 3.841, 2.838), 3.010, 3.092),
        ("rs3", (11.542, 6.519, 4.678), 4.220, 4.456),
    ],
)
def test_abs_asme_and_the_eurocode_on_ceriks_cylinders(name, by_abs, by_asme, by_eurocode):
    on = starter(name)
    parts = abs_rules.elastic_pressure(on.shell), abs_rules.yield_pressure(on.shell)
    assert (*parts, pressure("abs", on)) == near(*by_abs)
    assert pressure("asme-viii-2", on) == near(by_asme)
    assert step("en-1993-1-6", on, "pθ") == near(by_eurocode)


def test_the_eurocode_adds_the_end_load_by_its_interaction():
    on = starter("rs3")
    axial, hoop = en_1993.axial_reduction(on), en_1993.hoop_reduction(on)
    y = pressure("en-1993-1-6", on) * 3100 / 23 / (hoop * 662)
    x = y * hoop / (2 * axial)
    assert y < 0.95
    together = x ** (1.25 + 0.75 * axial) - (axial * hoop) ** 2 * x * y + y ** (1.25 + 0.75 * hoop)
    assert together == pytest.approx(1)


def test_the_asme_worksheet():
    on = part(metal(28.3e6, 33_600), radius=45.5, thickness=1, length=636)
    found = [step("asme-viii-2", on, symbol) for symbol in ("M", "Ch", "Fe")]
    assert (*found, allowable("asme-viii-2", on)) == near(93.773, 0.009178, 4517, 49.10)


def test_the_newer_asme_editions_take_the_tangent_modulus():
    steel = metal(200_000, 260, hardening=((0.1, 485 / 260),))
    on = part(steel, radius=1000, thickness=10, length=1000)
    ratios = (0.552, 1, 2, 2.439)
    found = tuple(asme.by_tangent_modulus(on, steel, x * 260) / 260 for x in ratios)
    assert found == near(0.492, 0.629, 0.742, 0.770)
    older = replace(on, options=Options(edition="older"))
    assert pressure("asme-viii-2", on) < pressure("asme-viii-2", older)
    assert "newer" in asme.CYLINDER.edition_of(on)
    assert "older" in asme.CYLINDER.edition_of(older)


def test_the_newer_asme_editions_are_refused_without_a_curve():
    states = [{"model": "asme-viii-2", "edition": "newer"}]
    with pytest.raises(hullrel.InputError, match=r"limit_state.0.edition.*ultimate_stress"):
        hullrel.load(document(limit_state=states))


def test_heads_become_spheres():
    assert asme.head_factor(1) == near(0.50)
    # Quoted to two figures, so within 0.005.
    assert asme.head_factor(2) == pytest.approx(0.90, abs=0.005)
    head = part(metal(), shape="ellipsoid", radius=197, height=117, thickness=6)
    assert en_13445.sphere_radius(head.dome) == near(333.3)


@pytest.mark.parametrize(("name", "share"), [("asme-viii-2", 1 / 3), ("en-13445", 0.4)])
def test_a_plain_cylinder_is_longer_by_a_share_of_its_heads(name, share):
    wall = {"radius": 600, "thickness": 4}
    ball = Segment(shape="hemisphere", **wall)
    head = Segment(shape="ellipsoid", height=300, **wall)
    closed = Hull(segments=(ball, Segment(length=400, **wall), head), material=metal())
    longer = part(metal(), length=400 + share * 900, **wall)
    assert step(name, Part(closed, 1), "p") == pytest.approx(pressure(name, longer))


def test_the_en_13445_worksheets():
    dome = part(metal(210_000, 355), shape="hemisphere", radius=333.3, thickness=6.1)
    found = step("en-13445", dome, "py"), step("en-13445", dome, "pm"), pressure("en-13445", dome)
    assert found == near(12.99, 85.1, 7.41)
    assert allowable("en-13445", dome) == near(7.4 / 1.5)
    tube = part(metal(strength=345), radius=467, thickness=5.4, length=1000)
    assert step("en-13445", tube, "pc5") == near(3.99)
    austenitic = replace(dome, options=Options(alloy="austenitic"))
    assert pressure("en-13445", austenitic) == near(7.41 / 1.25)


def test_nasa_smooth_cylinders_and_roarks_tube():
    tube = part(metal(0.41e6, 6000, 0.4), radius=2.62, thickness=0.24, length=10)
    moderate = nasa.moderate_length(tube.shell)
    assert (moderate, nasa.KNOCKDOWN * moderate) == near(265.84, 199.38)
    # With gamma Z = 82 this tube is short, so that branch does not govern. pv-calc 0.6.0 agrees.
    assert pressure("nasa-sp-8007", tube) == near(214.38)
    assert roark.tube_buckling(tube.shell) == (near(266.60), 3)
    assert pressure("nasa-sp-8007", part(metal(), radius=500, thickness=5, length=300)) == near(
        2.767
    )


def test_nasa_smeared_rings_on_model_dtmb_1324():
    frames = Frames(side="outside", spacing=1.152, count=16, web_height=0.169, web_thickness=0.086)
    on = part(metal(30e6, 85_000), radius=4.0765, thickness=0.035, length=19.584, frames=frames)
    assert nasa.smeared_rings(on.shell) == (near(538.05), 3)
    assert step("nasa-sp-8007", on, "J") == near(2.4387e-5)
    assert pressure("nasa-sp-8007", on) == near(0.75 * 538.05)


def test_nasa_plasticity_on_a_long_tube_by_hand():
    alloy = metal(70_000, 240, 0.33, ramberg_osgood=20)
    p = pressure("nasa-sp-8007", part(alloy, radius=70, thickness=10, length=50_000))
    plastic = 0.002 * (7 * p / 240) ** 20 * 70_000 / (7 * p)
    secant, tangent = 70_000 / (1 + plastic), 70_000 / (1 + 20 * plastic)
    assert tangent < 0.8 * 70_000
    assert p == pytest.approx(0.9 * (secant + 3 * tangent) / 4 / 7**3 / (4 * (1 - 0.33**2)))


def test_long_tubes():
    assert pressure("dnv-f101", oval(168.3, 3.260, 370, 0.025)) == near(2.5292)
    assert pressure("dnv-f101", oval(60.3, 1.112316, 450, 0.025)) == near(2.3071)
    pipe = oval(500, 25, 450, 0.01)
    assert (pressure("dnv-f101", pipe), allowable("dnv-f101", pipe)) == near(34.85, 34.85 / 1.311)
    assert pressure("timoshenko", oval(500, 25, 450, 0.01, radius=250)) == near(28.21)


@pytest.mark.parametrize(
    ("diameter", "wall", "grade", "table"),
    [(7, 0.408, 80_000, 7026), (9.625, 0.472, 80_000, 4754), (9.625, 0.395, 55_000, 2570)],
)
def test_casing_tables(diameter, wall, grade, table):
    casing = oval(diameter * INCH, wall * INCH, grade * PSI, 0)
    assert pressure("api-5c3", casing) / PSI == near(table)


def test_the_ranges_of_the_casing_formulas():
    assert tuple(tubes.casing_formulas(80_000, 20)[1]) == near(13.38, 22.47, 31.02)


def test_the_under_pressure_manuals_plates_and_sphere():
    alloy = metal(10.3e6, 62_000, 0.33)
    lid = Segment(shape="plate", radius=3.235, thickness=1.28, joint="seated")
    tube = Segment(radius=3.235, thickness=0.47, length=24)
    seated = Part(Hull(segments=(lid, tube), material=alloy))
    assert (pressure("roark-plate", seated), roark.seat_yield(seated.plate)) == near(9038, 15_658)
    supported = part(metal(), shape="plate", radius=2.5, thickness=0.625).plate
    assert roark.plate_stresses(supported).centre == near(19.8)
    assert roark.plate_stresses(replace(supported, clamped=True)) == near(7.8, 12.0)
    ball = part(metal(9.9e6, 35_000), shape="sphere", radius=1.875, thickness=0.25)
    assert (roark.sphere_buckling(ball.dome), pressure("roark-sphere", ball)) == near(
        64_240, 7701.8
    )


@pytest.mark.parametrize(
    ("name", "computed"),
    [
        ("hs1", (3.756, 4.913, 3.339, 2.764, 3.764, 3.974, 2.489, 2.262, 3.296, 2.654)),
        ("hs2", (3.408, 4.433, 3.026, 2.496, 3.398, 3.573, 2.232, 1.971, 2.998, 2.307)),
        ("hs3", (4.877, 7.238, 5.179, 3.261, 4.445, 4.855, 2.761, 2.003, 4.521, 2.345)),
    ],
)
def test_every_rule_on_ceriks_hemispheres(name, computed):
    """The values for GL are on its higher curve."""
    on = starter(name)
    others = ("abs", "pd5500-sphere", "dnv-sphere", "en-13445", "asme-viii-2")
    found = (
        pressure("cho", on),
        pressure("gl", starter(name, local_radius=1, stress_relieved=True)),
        pressure("gl", starter(name, stress_relieved=True)),
        *(pressure(model, on) for model in others),
        pressure("en-1993-1-6", Part(replace(on.hull, ends="clamped"))),
        pressure("nasa-sp-8032", on),
    )
    assert found == near(*computed)


def test_gl_takes_its_lower_curve_unless_told():
    """For HS-1 the higher curve gives 3.339, and the lower is 0.095 of the yield pressure less."""
    on = starter("hs1")
    assert pressure("gl", on) == near(3.339 - 0.095 * step("gl", on, "p02"))


def test_ceriks_factor_for_gl_is_not_combined_with_a_flat_spot():
    assert gl.SPHERE.factor(starter("hs1")) is None
    assert gl.SPHERE.factor(starter("hs1", local_radius=1)).mean == 0.771


def test_dnv_c202_gives_what_anystructure_6_1_does():
    web = {"web_height": 70, "web_thickness": 7}
    frames = Frames(spacing=250, count=15, flange_width=42, flange_thickness=7, **web)
    on = part(metal(strength=400), radius=1000, thickness=12, length=4000, frames=frames)
    found = model_of("dnv-c202", on).rule(on).allowable
    assert (pressure("dnv-c202", on), *found.values()) == near(4.9032, 3.5446, 2.4594)


def test_dnv_then_and_now_on_rs3():
    on = starter("rs3")
    assert (pressure("dnv", on), pressure("dnv-c202", on)) == near(5.865, 4.282)
