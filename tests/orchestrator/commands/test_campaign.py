import csv
from pathlib import Path

import numpy as np
import pytest
from samples import SMALL, document, toy_study, write


def toy(**campaign):
    return write(toy_study(campaign={"solver": "toy", **campaign}))


def test_a_grid_gives_one_table_with_the_formulas_beside_fe(cli):
    vary = {"hull.thickness": [6, "0.8 cm"], "ends": ["simple", "clamped"]}
    name = write(
        document(
            {"radius": 600, "thickness": 7, "length": 1200},
            campaign={"analysis": "buckling", "vary": vary},
        )
    )
    planned = cli("campaign", name, "--dry-run", "--json").json
    assert (planned["runs"], planned["new_runs"], planned["estimate"]["to_solve"]) == (4, 0, 4)
    found = cli("campaign", name, "--jobs", 1, "--json").json
    assert [(row["hull.thickness"], row["hull.ends"]) for row in found["rows"]] == [
        (6, "simple"),
        (6, "clamped"),
        (8, "simple"),
        (8, "clamped"),
    ]
    assert found["rows"][2]["pressure"] == pytest.approx(found["rows"][2]["von-mises"], rel=0.03)
    with Path(found["table"]).open() as stream:
        assert [float(row["pressure"]) for row in csv.DictReader(stream)] == [
            row["pressure"] for row in found["rows"]
        ]
    assert cli("campaign", name, "--dry-run", "--json").json["estimate"]["to_solve"] == 0
    assert (
        cli("store", "--export", "all.csv", "--json").json["runs"]
        == len(Path("all.csv").read_text().splitlines()) - 1
        == 4
    )


@pytest.mark.parametrize("design", ["sobol", "latin-hypercube"])
def test_a_space_filling_design_has_one_case_in_each_stratum(cli, design):
    rows = cli(
        "campaign",
        toy(design=design, runs=16, vary={"hull.thickness": {"lower": 8, "upper": 24}}),
        "--jobs",
        1,
        "--json",
    ).json["rows"]
    assert sorted(int(row["hull.thickness"]) for row in rows) == list(range(8, 24))


def test_sampled_runs_serve_a_later_study(cli):
    rows = cli("campaign", toy(design="sobol", runs=32), "--jobs", 1, "--json").json["rows"]
    assert np.std([row["material.yield_stress"] for row in rows]) == pytest.approx(32, rel=0.2)
    facts = cli("run", "study.toml", "--jobs", 1, "--json").json["limit_states"]["fe"]["surrogate"]
    assert facts["fe_runs"] - facts["new_fe_runs"] == 32
    assert facts["new_fe_runs"] < 8


def test_users_text_stays_text(cli, folder):
    Path("cas é.csv").write_text('Thickness [in],=HYPERLINK("x"),note\n0.5,@SUM(A1),"two\nlines"\n')
    name = write(toy_study(title="=1+1; rm -rf *", campaign={"solver": "toy"}), "ma coque é.toml")
    found = cli(
        "campaign", name, "--cases", "cas é.csv", "--out", "mes résultats", "--jobs", 1, "--json"
    ).json
    with Path(found["table"]).open(encoding="utf-8") as stream:
        (row,) = csv.DictReader(stream)
    assert (row["hull.thickness"], row['\'=HYPERLINK("x")'], row["note"]) == (
        "12.7",
        "'@SUM(A1)",
        "two\nlines",
    )
    assert sum("carried along" in text for text in found["warnings"]) == 1


def test_a_last_name_that_two_keys_share_is_refused(cli):
    Path("cases.csv").write_text("thickness\n8\n")
    name = write(document({"segment": [SMALL, SMALL]}))
    assert "hull.segment.1.thickness" in cli("campaign", name, "--cases", "cases.csv", status=2).err
