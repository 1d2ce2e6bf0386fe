"""The built-in solver against closed forms, published results, and figures from CalculiX 2.20.

Each tolerance is what its reference leaves open, and is derived beside it. MESH is added where the
default resolution may matter too.
"""

import numpy as np
import pytest
from samples import DOME, ELASTIC, OVAL, SMALL, STEEL, document, solve, template

RS3 = template("rs3")
LONG_END_BAYS = RS3 | {
    "hull": RS3["hull"] | {"length": 9198, "frames": RS3["hull"]["frames"] | {"spacing": 438}}
}
# The default resolution is meant to be this close to converged.
MESH = 0.01
# Two runs of one hull on like meshes: each locates a bifurcation to within this.
LOCATED = 1e-3


def within(*figures):
    """Their middle, give or take half their spread and the mesh."""
    middle = (min(figures) + max(figures)) / 2
    return pytest.approx(middle, rel=(max(figures) - middle) / middle + MESH)


def test_a_ring_buckles_at_3ei_over_r_cubed_under_follower_pressure():
    ring = {"radius": 2540, "thickness": 25.4, "length": 25.4, "ends": "free"}
    outcome = solve(
        document(ring, material=ELASTIC | {"youngs_modulus": 206_800, "poisson_ratio": 0}),
        "buckling",
    )
    # Thin-ring theory drops terms of order t / R, such as which face the pressure acts on.
    assert (outcome.pressure, outcome.waves) == (pytest.approx(0.05171, rel=25.4 / 2540), 2)


def test_a_sphere_buckles_at_zoellys_pressure():
    """He drops two terms of up to t / R each: the outer face's larger area, and shear."""
    assert solve(
        document(DOME | {"radius": 100, "thickness": 1}, material=ELASTIC), "buckling"
    ).pressure == pytest.approx(24.209, rel=2 / 100)


@pytest.mark.parametrize(
    ("angle", "nu", "pressure", "waves"),
    [
        (19.111, 1 / 3, 18.98, 2),
        (22.334, 1 / 3, 18.62, 3),
        (25.575, 1 / 3, 18.76, 4),
        (32.123, 1 / 3, 19.01, 5),
        (12.633, 0.3, 13.84, 0),
        (15.809, 0.3, 15.07, 0),
    ],
)
def test_clamped_caps_bifurcate_as_huang_found_or_snap_through(angle, nu, pressure, waves):
    cap = {
        "shape": "cap",
        "crown_radius": 100,
        "half_angle": angle,
        "thickness": 1,
        "ends": "clamped",
    }
    outcome = solve(document(cap, material=ELASTIC | {"poisson_ratio": nu}))
    # The figures are shares of Zoelly's pressure, and so have its 2 t / R. Shallow-shell theory
    # takes a cap's rise too high by angle^2 / 12. The published snaps lie 1.5 % either way.
    tolerance = 2 / 100 + np.radians(angle) ** 2 / 12 + (0 if waves else 0.015)
    assert (outcome.pressure, outcome.waves, outcome.mode) == (
        pytest.approx(pressure, rel=tolerance),
        waves,
        "dome",
    )
    assert outcome.ended_by == ("bifurcation" if waves else "peak")


def test_rs3_buckling():
    """The figures by wave number are of symmetric modes only, so they are upper bounds.

    They are from another program with the same method, so each side has the mesh's error.
    """
    outcome = solve(RS3, "buckling")
    assert outcome.pressure == pytest.approx(12.52, rel=2 * MESH)
    for waves, bound in {"2": 13.16, "3": 12.92, "4": 12.59, "5": 12.52, "12": 12.86}.items():
        assert (1 - 2 * MESH) * bound < outcome.by_waves[waves] < (1 + MESH) * bound


@pytest.mark.parametrize(
    ("source", "figures", "place"),
    [(RS3, (6.43, 6.44), ""), (LONG_END_BAYS, (5.41, 5.43), "end bay")],
    ids=["rs3", "long end bays"],
)
def test_axisymmetric_collapse(source, figures, place):
    """The figures are the least and most of CalculiX and of another program with this method."""
    outcome = solve(source | {"imperfection": []})
    assert (outcome.pressure, outcome.peak_pressure) == (within(*figures), within(*figures))
    assert place in outcome.location


def test_collapse_with_long_end_bays():
    outcome = solve(LONG_END_BAYS)
    assert (outcome.pressure, outcome.waves) == (within(5.35, 5.37), 3)
    assert "end bay" in outcome.location


def test_rs3_collapse_has_converged_and_passes_its_peak():
    coarse, default, fine = (solve(RS3, refinement=refinement) for refinement in (0.6, 1, 1.5))
    assert (default.pressure, default.waves, default.mode, default.ended_by) == (
        # 25 harmonics in the other program. CalculiX's 5.675 still falls with its mesh, and half
        # its distance from that is taken as the doubt.
        pytest.approx(5.621, rel=(5.675 - 5.621) / 5.621 / 2 + MESH),
        3,
        "overall",
        "peak",
    )
    assert default.path[-1][0] < default.pressure
    assert coarse.pressure - default.pressure > abs(default.pressure - fine.pressure)
    assert default.pressure == pytest.approx(fine.pressure, rel=MESH / 5)


@pytest.mark.parametrize("length", [2000, 8000, 40_000, 200_000])
def test_plain_cylinders_meet_von_mises(length):
    """For hydrostatic pressure, as Timoshenko and Gere (1961) give it. The longest is a ring."""
    n, x, t, nu = np.arange(2, 20), np.pi * 1000 / length, 5 / 1000, 0.3
    exact = (
        200_000
        * t
        * ((x**2 / (n**2 + x**2)) ** 2 + t**2 / (12 * (1 - nu**2)) * (n**2 - 1 + x**2) ** 2)
        / (n**2 - 1 + x**2 / 2)
    )
    outcome = solve(
        document({"radius": 1000, "thickness": 5, "length": length}, material=ELASTIC), "buckling"
    )
    # This form of it drops t / R, and terms of order 1 / n^2 from the part that stretching bears.
    best = exact.argmin()
    bending = 200_000 * t**3 / (12 * (1 - nu**2)) * (n**2 - 1 + x**2) ** 2 / (n**2 - 1 + x**2 / 2)
    tolerance = t + (1 - bending[best] / exact[best]) / n[best] ** 2 + MESH
    assert (outcome.pressure, outcome.waves) == (
        pytest.approx(exact.min(), rel=tolerance),
        n[exact.argmin()],
    )


def test_a_thick_tube_has_lames_displacement_and_the_plastic_limit_pressure():
    a, b, nu = 90, 110, 0.3
    tube = {"inner_radius": a, "thickness": b - a, "length": 200, "ends": "free"}
    expected = b**2 / (b**2 - a**2) * ((1 - nu) * 100 + (1 + nu) * a**2 / 100) / 207_000
    outcome = solve(document(tube), "static", pressure=1.0)
    # Lame is exact. A quadratic element's error goes with (h / R)^3 in displacement, and with
    # (h / R)^2 in stress, and each of the two layers is a tenth of the radius.
    assert outcome.max_radial_displacement == pytest.approx(expected, rel=0.1**3)
    assert outcome.max_stress == pytest.approx(2 * b**2 / (b**2 - a**2), rel=0.1**2)
    sphere = solve(
        document(
            {"shape": "hemisphere", "inner_radius": a, "thickness": b - a},
            material=STEEL | {"yield_stress": 100},
        )
    )
    # The limit pressure is for the undeformed shape, which changes by a few yield strains.
    assert sphere.pressure == pytest.approx(2 * 100 * np.log(b / a), rel=MESH)


def test_a_cone_with_equal_radii_is_the_cylinder():
    cone = SMALL | {"shape": "cone", "end_radius": 600.001}
    for analysis in ("buckling", "collapse"):
        assert solve(document(cone, OVAL), analysis).pressure == pytest.approx(
            solve(document(SMALL, OVAL), analysis).pressure, rel=LOCATED
        )


def test_a_cylinder_cut_into_segments_is_the_whole():
    whole = SMALL | {"length": 800}
    parts = {
        "segment": [
            {
                **whole,
                "length": 400,
                "deep_frame": {
                    key: value for key, value in whole["frames"].items() if key != "spacing"
                },
            },
            {**whole, "length": 400},
        ]
    }
    for analysis in ("buckling", "collapse"):
        assert solve(document(parts, OVAL), analysis).pressure == pytest.approx(
            solve(document(whole, OVAL), analysis).pressure, rel=2 * LOCATED
        )


def test_a_bulkhead_makes_two_simply_supported_compartments():
    tube = {"radius": 600, "thickness": 4, "length": 900}
    two = solve(document({"segment": [tube | {"bulkhead": True}, tube]}), "buckling")
    assert two.pressure == pytest.approx(solve(document(tube), "buckling").pressure, rel=MESH)


def test_stiffer_ends_raise_the_buckling_pressure():
    simple, held, clamped = (
        solve(
            document({"radius": 600, "thickness": 4, "length": 1500, "ends": ends}), "buckling"
        ).pressure
        for ends in ("simple", "held", "clamped")
    )
    assert 1.25 * simple < held < clamped < 1.1 * held
