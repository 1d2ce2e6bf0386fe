"""The reports in a real browser."""

from pathlib import Path

import pytest
from samples import DIMPLE, DOME, STEEL, document, lognormal, template, write

from hullrel.templates import starters

TITLE = "<script>document.title = 'run'</script> $x$ & \"co\""
CHO = template(
    "rs3",
    title=TITLE,
    limit_state=[{"name": "<img src=x> $a^$", "model": "cho"}],
    analysis={"methods": ["form"]},
)
DOMED = document(
    DOME,
    DIMPLE,
    title=TITLE,
    material=STEEL | {"yield_stress": lognormal(450, 0.08)},
    load={"pressure": 4.5},
)
DOMED |= {
    "limit_state": [{"model": "fe-collapse", "model_factor": lognormal(1, 0.1)}],
    "campaign": {"vary": {"hull.thickness": [5, 6]}},
}
OPTIMISED = CHO | {
    "optimise": {"target_beta": 3.5, "vary": {"hull.thickness": {"lower": 20, "upper": 30}}}
}


def first_state(found):
    return next(iter(found["limit_states"].values()))


# Each command with its study, its arguments, the least number of figures, and a number from its
# JSON as the page must show it.
COMMANDS = {
    "run": (DOMED, [], 10, lambda found: f"beta = {first_state(found)['beta']:.3f}"),
    "solve": (DOMED, [], 3, lambda found: f"{found['pressure']:.4g} MPa"),
    "check": (
        CHO,
        ["--no-fe", "--units", "imperial"],
        3,
        lambda found: f"{found['governing']['pressure'] * 145.0377:.4g} psi",
    ),
    "mesh": (CHO, ["hull.vtu"], 2, lambda found: f"{found['nodes']:,} nodes"),
    "campaign": (DOMED, [], 2, lambda found: f"{found['rows'][1]['pressure']:.4g}"),
    "sensitivity": (
        CHO,
        [],
        3,
        lambda found: f"{first_state(found)['variables']['hull.radius']['mean_elasticity']:.3f}",
    ),
    "compare": (CHO, [], 2, lambda found: f"{found['ranking'][0]['pf']:.2e}"),
    "calibrate": (
        CHO,
        ["--designs", "designs.csv", "--target-beta", 3],
        1,
        lambda found: f"{first_state(found)['factor']:.3f}",
    ),
    "optimise": (OPTIMISED, [], 3, lambda found: f"{found['mass']:.4g} t"),
    "validate": (
        None,
        ["--model", "cho"],
        2,
        lambda found: f"{found['models']['cho']['mean']:.3f}",
    ),
}


@pytest.mark.parametrize("command", COMMANDS)
def test_the_page_is_whole_offline_and_true_to_the_json(cli, opened, command):
    source, arguments, figures, number = COMMANDS[command]
    Path("designs.csv").write_text("thickness\n22\n26\n")
    found = cli(
        command,
        write(source) if source else starters()["welded-tests"],
        *arguments,
        "--jobs",
        1,
        "--json",
    ).json
    drawn = list(Path(found["report"]).parent.glob("figures/*.svg"))
    with opened(found["report"]) as page:
        widths = page.eval_on_selector_all("img", "all => all.map(image => image.naturalWidth)")
        assert len(widths) == len(drawn) >= figures
        assert all(widths)
        assert number(found) in page.inner_text("body")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        assert page.title().startswith(page.inner_text("h1"))
        assert command in ("compare", "validate") or page.inner_text("h1") == TITLE
