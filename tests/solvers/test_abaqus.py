import re
import subprocess
import sys
from pathlib import Path

import pytest
from samples import OVAL, SMALL, document, solve, write

import hullrel
from hullrel.formulas.rough import rough_capacity
from hullrel.solvers.external.reading import real

STAND_IN = Path(__file__).parents[1] / "plugins/stand_in_abaqus.py"
SOURCE = document(SMALL, OVAL)


@pytest.fixture
def abaqus(folder, monkeypatch):
    program = folder / "abaqus"
    program.write_text(f'#!/bin/sh\nexec "{sys.executable}" "{STAND_IN}" "$@"\n')
    program.chmod(0o755)
    monkeypatch.setenv("HULLREL_ABAQUS", str(program))
    return program


def load_of(deck):
    return float(re.search(r"\*DLOAD\n\d+,P\d,(\S+)", deck)[1])


def test_decks_are_written_without_abaqus_and_read_in_later(cli, folder, abaqus, monkeypatch):
    monkeypatch.delenv("HULLREL_ABAQUS")
    written = cli(
        "solve", write(SOURCE), "--solver", "abaqus", "--decks", "my decks", "--json"
    ).json
    assert "has not met a real Abaqus" in written["warnings"][0]
    deck = Path(written["files"]["decks"][0]).read_text()
    assert "*STEP,NLGEOM=YES,INC=150\n*STATIC,RIKS\n" in deck
    assert "TYPE=C3D20R" in deck
    assert (
        "missing"
        in cli("solve", "study.toml", "--solver", "abaqus", "--results", "my decks", status=2).err
    )

    subprocess.run(
        [abaqus, "job=collapse", "input=collapse.inp", "cpus=1", "interactive"],
        cwd="my decks",
        check=True,
    )
    found = cli("solve", "study.toml", "--solver", "abaqus", "--results", "my decks", "--json").json
    assert (found["pressure"], found["max_radial_displacement"]) == pytest.approx(
        (0.8 * load_of(deck), 4)
    )
    assert any("has not met a real Abaqus" in text for text in found["warnings"])

    other = write(document(SMALL | {"thickness": 7.1}, OVAL), "other.toml")
    assert (
        "not that of this study"
        in cli("solve", other, "--solver", "abaqus", "--results", "my decks", status=2).err
    )


def test_the_lowest_positive_eigenvalue_of_all_the_jobs_governs(abaqus):
    reference = rough_capacity(hullrel.load(SOURCE).builder.hull({}), yielding=False) / 20
    assert solve(SOURCE, "buckling", solver="abaqus").pressure == pytest.approx(30 * reference)


def test_a_static_run_gives_the_deflection(abaqus):
    assert solve(
        SOURCE, "static", solver="abaqus", pressure=2.0
    ).max_radial_displacement == pytest.approx(0.25)


@pytest.mark.parametrize("path", ["stall", "back"])
def test_a_path_that_stalls_or_turns_back_is_no_capacity(abaqus, monkeypatch, path):
    monkeypatch.setenv("STAND_IN_PATH", path)
    outcome = solve(SOURCE, solver="abaqus")
    assert outcome.pressure is None
    assert "collapse.inp" in outcome.files


def test_fortran_numbers():
    assert list(map(real, ["1.5E-03", "-1.5-100", "0.15D+01", "2."])) == [
        1.5e-3,
        -1.5e-100,
        1.5,
        2.0,
    ]
