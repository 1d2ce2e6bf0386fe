"""A stored run is served for its key, so no result may move while its key stays the same.

After raising a solver's version, or changing what goes into these cases, pin the new keys with

    PYTHONPATH=tests python tests/solvers/test_versions.py

That never changes the result of a key that is pinned already.
"""

import json
import re
import tempfile
from pathlib import Path

import numpy as np
import pytest
from samples import DIMPLE, DOME, OVAL, SMALL, STEEL, case_of, document

from hullrel.orchestrator.runs.requests import Request, digest
from hullrel.solvers import abaqus, calculix

PINS = Path(__file__).with_name("results_by_key.json")
DECKS = {"calculix": calculix.DECKS, "abaqus": abaqus.DECKS}
HARDENING = STEEL | {"ultimate_stress": 600}
PLATE = {"shape": "plate", "thickness": 20}
HOUSING = {"segment": [PLATE, {"radius": 75, "thickness": 6, "length": 300}, PLATE]}
CASES = {
    "static": (document(HOUSING), "static"),
    "buckling": (document(SMALL), "buckling"),
    "frames": (document(SMALL, OVAL), "collapse"),
    "dome": (document(DOME, DIMPLE, material=HARDENING), "collapse"),
    "welds": (document(SMALL, OVAL, residual_stress={"weld_zone": 2}), "collapse"),
}
EVERY = [("builtin", name) for name in CASES]
EVERY += [(solver, name) for solver in DECKS for name in ("static", "frames", "dome")]
# Another processor may take other steps along a load path, which moves its peak by this much.
TOLERANCE = {"static": 1e-6, "buckling": 1e-4, "collapse": 3e-4}


def deck_numbers(solver, case):
    """Sums that follow every keyword and real number, whatever the order of the nodes."""
    with tempfile.TemporaryDirectory() as folder:
        text = solver.write_decks(case, Path(folder))[0].read_text()
    reals = np.array(re.findall(r"-?\d+\.\d*(?:[eE][-+]?\d+)?", text), dtype=float)
    keywords = digest(sorted(re.findall(r"^\*[A-Z].*", text, re.MULTILINE)))
    return [int(keywords[:4], 16), text.count("\n"), np.arcsinh(np.abs(reals)).sum()]


def found(solver_name, name):
    """The case's key, but for the versions of outside programs, and its results."""
    source, analysis = CASES[name]
    solver, case = case_of(source, analysis, solver=solver_name, pressure=2.0)
    version = f"decks {DECKS[solver_name]}" if solver_name in DECKS else solver.version()
    definition = Request(solver, version, case).definition
    definition.pop("gmsh", None)
    key = f"{solver_name} {version}, {name}, {digest(definition)[:12]}"
    if solver_name in DECKS:
        return key, deck_numbers(solver, case), 1e-8
    outcome = solver.solve(case)
    static = [outcome.max_radial_displacement, outcome.max_stress]
    return key, static if analysis == "static" else [outcome.pressure], TOLERANCE[analysis]


@pytest.mark.parametrize(("solver", "name"), EVERY)
def test_a_result_does_not_move_unless_its_key_does(solver, name):
    key, results, tolerance = found(solver, name)
    pins = json.loads(PINS.read_text())
    assert key in pins, "the key is new: pin it, as the top of this file says"
    assert results == pytest.approx(pins[key], rel=tolerance), "raise the version, or DECKS"


if __name__ == "__main__":
    pinned = json.loads(PINS.read_text()) if PINS.exists() else {}
    now = {key: pinned.get(key, results) for key, results, _ in (found(*each) for each in EVERY)}
    lines = (f" {json.dumps(key)}: {json.dumps(results)}" for key, results in now.items())
    PINS.write_text("{\n" + ",\n".join(lines) + "\n}\n")
