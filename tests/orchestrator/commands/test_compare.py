import math

import pytest
from samples import SMALL, STEEL, document, lognormal, solve, template, toy_study, write

import hullrel
from hullrel.orchestrator.commands.calibrate.command import calibrate
from hullrel.orchestrator.commands.calibrate.result import Overdive
from hullrel.orchestrator.commands.compare import compare
from hullrel.orchestrator.commands.optimise.command import optimise
from hullrel.orchestrator.commands.results import mass_of
from hullrel.orchestrator.commands.sensitivity import sensitivity

CHO = template("rs3", limit_state=[{"model": "cho"}])
FORM = {"methods": ["form"]}
SIGMA = math.sqrt(sum(math.log1p(cov**2) for cov in (0.05, 0.08, 0.1)))


def test_designs_are_ranked_and_near_twins_cannot_be_told_apart(cli):
    names = [
        write(
            CHO | {"hull": CHO["hull"] | {"thickness": {"mean": size, "cov": 0.03}}},
            f"t{size}.toml",
        )
        for size in (21, 25, 25.01)
    ]
    found = cli("compare", *names, "--json").json
    assert [entry["study"] for entry in found["ranking"]] == names[::-1]
    assert found["ranking"][2]["mass"] == pytest.approx(mass_of(hullrel.load(names[0])))
    assert found["indistinguishable"] == [["t25.01.toml", "t25.toml"]]


def test_the_chance_of_exceeding_a_deflection(cli):
    """With only the load random, each point follows from one run to that deflection."""
    states = [{"model": "fe-displacement", "limit": 0.3}]
    source = document(
        SMALL | {"thickness": lognormal(7, 0.001)},
        load={"pressure": lognormal(1, 0.1)},
        limit_state=states,
        analysis=FORM,
    )
    (entry,) = cli("compare", write(source), "--jobs", 1, "--json").json["ranking"]
    curve = entry["deflection_curve"]
    for level, beta in list(zip(curve["deflection"], curve["beta"], strict=True))[::4]:
        assert beta == pytest.approx(
            (math.log(solve(source, limit=level).pressure) + 0.004975) / 0.09975, abs=0.05
        )


def test_a_command_with_no_budget_says_that_fe_has_the_hull_as_drawn(folder, runner):
    hull = {"radius": 1000, "thickness": 10, "length": 2000}
    search = {"target_beta": 3, "vary": {"hull.thickness": {"lower": 5, "upper": 20}}}
    source = toy_study(hull=hull, material=STEEL, optimise=search)
    drawn = hullrel.load(source)
    built = hullrel.load(source | {"fabrication": {"process": "welded"}})
    designs = folder / write("thickness\n10\n", "designs.csv")
    results = [
        compare([drawn], runner),
        sensitivity(drawn, runner),
        calibrate(drawn, runner, designs, 3, Overdive(1, 1)),
        optimise(drawn, runner, dry_run=True),
        optimise(built, runner, dry_run=True),
    ]
    said = [any("has no [fabrication]" in text for text in each.warnings) for each in results]
    assert said == [True, True, True, True, False]
