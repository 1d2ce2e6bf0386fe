"""The sentences that open the report and the terminal."""

from dataclasses import replace

import pytest
from samples import DOME, document, lognormal, write

import hullrel
from hullrel.orchestrator.analysis.budget.cause import Cause
from hullrel.report.formats import Units, odds
from hullrel.report.publish import other_warnings, page_of
from hullrel.report.words import how_it_fails
from hullrel.solvers import Outcome

FORM = {"methods": ["form"]}
MARGIN = {
    "variables": {"strength": {"mean": 10, "std": 0.6}, "load": {"mean": 7, "std": 0.8}},
    "limit_state": [{"name": "margin", "expression": "strength - load"}],
    "analysis": FORM,
}


def all_text(page):
    rows = (row for section in page.sections for sheet in section.sheets for row in sheet.rows)
    lines = (line for section in page.sections for line in section.text)
    return " ".join([*page.answer, *lines, *map(" ".join, rows)])


@pytest.mark.parametrize(
    ("pf", "words"),
    [
        (1.0, "nearly 100 %"),
        (0.27, "about 27 %"),
        (1.35e-3, "about 1 in 740"),
        (1.001e-6, "about 1 in 1 million"),
        (2.87e-7, "about 1 in 3.5 million"),
        (9.87e-10, "about 1 in 1 billion"),
        (0.0, "less than 1 in a million million"),
    ],
)
def test_a_chance_in_words(pf, words):
    assert odds(pf) == words


def test_a_place_is_given_in_the_reader_s_units():
    outcome = Outcome(mode="dome", waves=0, location="the hemisphere (z = 254 mm)")
    expected = "the dome caves in, most at the hemisphere (z = 10 in)"
    assert how_it_fails(outcome, Units(imperial=True)) == expected


def test_a_study_with_no_hull_speaks_of_failure_and_of_its_own_names(folder):
    assert page_of(hullrel.run(MARGIN, report=False), "si").answer == [
        "The chance of failure is about 1 in 740 (beta 3.00), by the limit state `margin`.",
        "The largest doubt is `load`, with 64 % of the scatter.",
        "To make it safer, first raise `strength`.",
    ]


def test_the_terminal_opens_with_depth_chance_mode_doubt_and_cure(cli):
    study = document(DOME, load={"depth": 300}, limit_state=[{"model": "cho"}], analysis=FORM)
    _, _, chance, how, doubt, cure, *_ = cli("run", write(study)).out.splitlines()
    assert chance.startswith("At a depth of 300 m (3.016 MPa), the chance of collapse is ")
    assert chance.endswith("by Cho's formula for the collapse of a welded hemisphere.")
    assert how.endswith("the dome caves in.")
    assert doubt == "The largest doubt is the model's own error, with 100 % of the scatter."
    assert cure == "To make it safer, first thicken the dome."


def test_a_beta_that_is_not_trusted_is_shown_nowhere(folder):
    result = hullrel.run(MARGIN, report=False)
    assert "3.00" in all_text(page_of(result, "si"))
    state = result.limit_states["margin"]
    doubted = replace(state.assessed, answer=replace(state.answer, failures=["a reason"]))
    both = {"margin": replace(state, assessed=doubted)}
    page = page_of(replace(result, limit_states=both), "si")
    assert page.answer == ["There is no chance of failure that can be trusted."]
    assert "3.00" not in all_text(page)
    assert "1.35e-03" not in all_text(page)


def test_a_limit_state_with_no_answer_keeps_another_from_the_headline(folder):
    broken = {"name": "root", "expression": "sqrt(load - 7) - 0.1"}
    result = hullrel.run(MARGIN | {"limit_state": [*MARGIN["limit_state"], broken]}, report=False)
    assert page_of(result, "si").answer == [
        "There is no chance of failure that can be trusted by the limit state `root`.",
        "It is about 1 in 740 (beta 3.00) by the limit state `margin`, "
        "but what has no answer may be worse.",
    ]


def test_a_large_cause_stands_once_beside_the_answer_with_its_line(folder):
    state = {"name": "own", "formula": "4", "model_factor": lognormal(1, 0.1)}
    study = document(DOME, load={"pressure": 2.7}, limit_state=[state], analysis=FORM)
    result = hullrel.run(study, report=False)
    found = result.limit_states["own"]
    budget = {
        "ends": Cause(found.beta - 0.51, "the ends may be free", '[hull]\nends = "free"'),
        "wave_number": Cause(found.beta - 0.49, "other waves", "waves = 5"),
        "residual_stress": Cause(None, "it could not be solved"),
    }
    result = replace(
        result,
        limit_states={"own": replace(found, budget=budget)},
        warnings=["own: beta would be lower: the ends may be free", "own: it could not be solved"],
    )
    page = page_of(result, "si")
    assert [alert.lines for alert in page.alerts] == ['[hull]\nends = "free"']
    assert any(
        line.startswith("The largest doubt is how the ends are held") for line in page.answer
    )
    assert other_warnings(result, page) == ["own: it could not be solved"]
