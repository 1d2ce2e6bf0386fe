"""The picture that the report draws, against the solution that it was made from."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest
from samples import DOME, OVAL, SMALL, case_of, document

import hullrel
from hullrel.solvers.builtin.analyses import analyse
from hullrel.solvers.builtin.pictured import pictured
from hullrel.solvers.picture import Picture

TUBE = {"radius": 600, "thickness": 7, "length": 1200}


def picture(case, **options):
    return Picture.from_text(pictured(case, analyse(case, **options)).picture)


def test_a_sphere_shrinks_as_membrane_theory_says():
    source = document(DOME | {"ends": "symmetric"})
    found = picture(case_of(source, "static", pressure=2.0)[1])
    radial = found.reach * found.moved(found.theta)[0]
    assert radial.min() == pytest.approx(-2.0 * 600**2 * 0.7 / (2 * 207_000 * 6), rel=0.03)
    assert not found.strain.any()


@pytest.mark.parametrize("analysis", ["buckling", "collapse"])
def test_half_a_hull_unfolds_to_the_whole(analysis):
    _, case = case_of(document(SMALL, OVAL), analysis, refinement=0.5)
    half, whole = picture(case), picture(case, whole=True)
    assert half.nodes[:, 1].max() == pytest.approx(760)
    nearest = np.linalg.norm(whole.nodes[:, None] - half.nodes, axis=2).argmin(axis=1)
    same = np.linalg.norm(whole.nodes - half.nodes[nearest], axis=1) < 1e-3
    assert same.mean() > 0.5
    unfolded = half.moved(half.theta)[0, nearest[same]].ravel()
    solved = whole.moved(half.theta)[0, same].ravel()
    assert abs(np.corrcoef(unfolded, solved)[0, 1]) > 0.99


def test_the_strain_is_the_load_path_s():
    _, case = case_of(document(SMALL, OVAL), refinement=0.5)
    outcome = pictured(case, analyse(case))
    at_the_top = max(outcome.path)[2]
    assert Picture.from_text(outcome.picture).strain.max() == pytest.approx(at_the_top, rel=0.02)


def test_a_hull_that_bifurcates_is_shown_in_its_mode():
    _, case = case_of(document(TUBE), refinement=0.5)
    outcome = pictured(case, analyse(case))
    found = Picture.from_text(outcome.picture)
    assert outcome.ended_by == "bifurcation"
    assert (found.waves.tolist(), found.reach) == ([outcome.waves], 0)


@pytest.mark.parametrize("text", ["", "not base 64!", "AAAA", "UEsDBAAA"])
def test_a_damaged_picture_is_none(text):
    assert Picture.from_text(text) is None


def test_only_the_mean_hull_bears_a_picture_and_it_is_solved_for_once(folder):
    study = document(TUBE, campaign={"analysis": "buckling", "vary": {"hull.thickness": [6, 7]}})

    def pictures():
        with closing(sqlite3.connect("runs/store.sqlite")) as store:
            query = "SELECT count(json_extract(outcome, '$.picture')) FROM runs"
            return store.execute(query).fetchone()[0]

    def solve():
        seen = []
        options = {"jobs": 1, "report": False, "progress": seen.append}
        return hullrel.solve(study, analysis="buckling", **options).outcome, seen[-1].solved

    hullrel.campaign(study, jobs=1, report=False)
    assert pictures() == 0
    first, _ = solve()
    with closing(sqlite3.connect("runs/store.sqlite")) as store, store:
        store.execute("UPDATE runs SET outcome = json_remove(outcome, '$.picture')")
    assert solve() == (first, 1)
    assert (solve()[1], pictures()) == (0, 1)
