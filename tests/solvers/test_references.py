"""The built-in solver against closed forms, published results, and figures from CalculiX 2.20."""

import numpy as np
import pytest
from samples import DOME, ELASTIC, OVAL, SMALL, STEEL, document, solve, template

RS3 = template("rs3")
LONG_END_BAYS = RS3 | {
    "hull": RS3["hull"] | {"length": 9198, "frames": RS3["hull"]["frames"] | {"spacing": 438}}
}


def test_a_ring_buckles_at_3ei_over_r_cubed_under_follower_pressure():
    ring = {"radius": 2540, "thickness": 25.4, "length": 25.4, "ends": "free"}
    outcome = solve(
        document(ring, material=ELASTIC | {"youngs_modulus": 206_800, "poisson_ratio": 0}),
        "buckling",
    )
    assert (outcome.pressure, outcome.waves) == (pytest.approx(0.05171, rel=0.015), 2)


def test_a_sphere_buckles_at_zoellys_pressure():
    assert solve(
        document(DOME | {"radius": 100, "thickness": 1}, material=ELASTIC), "buckling"
    ).pressure == pytest.approx(24.209, rel=0.02)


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
    assert (outcome.pressure, outcome.waves, outcome.mode) == (
        pytest.approx(pressure, rel=0.04),
        waves,
        "dome",
    )
    assert outcome.ended_by == ("bifurcation" if waves else "peak")


def test_rs3_buckling():
    """The figures by wave number are of symmetric modes only, so they are upper bounds."""
    outcome = solve(RS3, "buckling")
    assert outcome.pressure == pytest.approx(12.52, rel=0.02)
    for waves, bound in {"2": 13.16, "3": 12.92, "4": 12.59, "5": 12.52, "12": 12.86}.items():
        assert 0.98 * bound < outcome.by_waves[waves] < 1.002 * bound


@pytest.mark.parametrize(
    ("source", "pressure", "place"),
    [(RS3, 6.44, ""), (LONG_END_BAYS, 5.42, "end bay")],
    ids=["rs3", "long end bays"],
)
def test_axisymmetric_collapse(source, pressure, place):
    outcome = solve(source | {"imperfection": []})
    assert (outcome.pressure, outcome.peak_pressure) == pytest.approx(
        (pressure, pressure), rel=0.01
    )
    assert place in outcome.location


def test_collapse_with_long_end_bays():
    outcome = solve(LONG_END_BAYS)
    assert (outcome.pressure, outcome.waves) == (pytest.approx(5.36, rel=0.015), 3)
    assert "end bay" in outcome.location


def test_rs3_collapse_converges_from_above_and_passes_its_peak():
    coarse, default, fine = (solve(RS3, refinement=refinement) for refinement in (0.6, 1, 1.5))
    assert (default.pressure, default.waves, default.mode, default.ended_by) == (
        pytest.approx(5.63, rel=0.015),
        3,
        "overall",
        "peak",
    )
    assert default.path[-1][0] < default.pressure
    assert coarse.pressure - default.pressure > default.pressure - fine.pressure > 0
    assert default.pressure < 1.005 * fine.pressure


@pytest.mark.parametrize("length", [2000, 8000, 40_000, 200_000])
def test_plain_cylinders_meet_von_mises(length):
    """His full solution for hydrostatic pressure, as Timoshenko and Gere (1961) give it; the longest is a ring."""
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
    assert (outcome.pressure, outcome.waves) == (
        pytest.approx(exact.min(), rel=0.025),
        n[exact.argmin()],
    )


def test_a_thick_tube_has_lames_displacement_and_the_plastic_limit_pressure():
    a, b, nu = 90, 110, 0.3
    tube = {"inner_radius": a, "thickness": b - a, "length": 200, "ends": "free"}
    expected = b**2 / (b**2 - a**2) * ((1 - nu) * 100 + (1 + nu) * a**2 / 100) / 207_000
    outcome = solve(document(tube), "static", pressure=1.0)
    assert outcome.max_radial_displacement == pytest.approx(expected, rel=1e-3)
    assert outcome.max_stress == pytest.approx(2 * b**2 / (b**2 - a**2), rel=0.01)
    sphere = solve(
        document(
            {"shape": "hemisphere", "inner_radius": a, "thickness": b - a},
            material=STEEL | {"yield_stress": 100},
        )
    )
    assert sphere.pressure == pytest.approx(2 * 100 * np.log(b / a), rel=0.01)


def test_a_cone_with_equal_radii_is_the_cylinder():
    cone = SMALL | {"shape": "cone", "end_radius": 600.001}
    for analysis in ("buckling", "collapse"):
        assert solve(document(cone, OVAL), analysis).pressure == pytest.approx(
            solve(document(SMALL, OVAL), analysis).pressure, rel=1e-3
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
            solve(document(whole, OVAL), analysis).pressure, rel=2e-3
        )


def test_a_bulkhead_makes_two_simply_supported_compartments():
    tube = {"radius": 600, "thickness": 4, "length": 900}
    two = solve(document({"segment": [tube | {"bulkhead": True}, tube]}), "buckling")
    assert two.pressure == pytest.approx(solve(document(tube), "buckling").pressure, rel=0.01)


def test_stiffer_ends_raise_the_buckling_pressure():
    simple, held, clamped = (
        solve(
            document({"radius": 600, "thickness": 4, "length": 1500, "ends": ends}), "buckling"
        ).pressure
        for ends in ("simple", "held", "clamped")
    )
    assert 1.25 * simple < held < clamped < 1.1 * held
