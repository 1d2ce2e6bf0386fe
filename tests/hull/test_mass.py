import math

import pytest
from samples import DOME, SMALL, document, template

import hullrel
from hullrel.hull.geometry import frame_count
from hullrel.orchestrator.commands.results import mass_of


def tonnes(hull):
    return mass_of(hullrel.load(document(hull))) / 7850e-12


def test_shells_weigh_their_area_times_their_thickness():
    assert tonnes(DOME) == pytest.approx(2 * math.pi * 600**2 * 6)
    assert tonnes(
        {"shape": "cone", "radius": 500, "end_radius": 200, "length": 400, "thickness": 5}
    ) == pytest.approx(math.pi * 700 * 500 * 5)
    cap = {"shape": "cap", "crown_radius": 500, "half_angle": 60, "thickness": 5, "ends": "clamped"}
    assert tonnes(cap) == pytest.approx(2 * math.pi * 500 * 250 * 5)


def test_a_dome_weighs_the_same_at_either_end():
    head = {"shape": "torisphere", "crown_radius": 1100, "knuckle_radius": 120, "thickness": 8}
    assert tonnes({"segment": [head, SMALL]}) == pytest.approx(tonnes({"segment": [SMALL, head]}))


def test_frames_are_annuli():
    web, flange = math.pi * (596.5**2 - 536.5**2) * 8, math.pi * (536.5**2 - 528.5**2) * 40
    assert tonnes(SMALL) == pytest.approx(2 * math.pi * 600 * 7 * 760 + 3 * (web + flange))


def test_the_mass_of_a_design_in_the_thesis():
    assert mass_of(hullrel.load(template("morandi-calibration"))) == pytest.approx(111.87, rel=0.02)


def test_rounding_does_not_add_a_bay():
    assert (frame_count(9000, 425), frame_count(9198, 438), frame_count(0.1 * 3, 0.1)) == (
        21,
        20,
        2,
    )
