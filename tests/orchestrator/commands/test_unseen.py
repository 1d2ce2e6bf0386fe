import pytest
from samples import OVAL, SMALL, STEEL, document, lognormal

import hullrel
from hullrel.orchestrator.commands.run.unseen import unseen_keys

HOOP = {"formula": "yield_stress * thickness / radius"}


@pytest.mark.parametrize(
    ("states", "names"),
    [
        ([HOOP], "hull.length, hull.frames, material.youngs_modulus, imperfection"),
        ([{"model": "fe-buckling"}], "material.yield_stress, imperfection"),
        ([{"model": "fe-buckling"}, HOOP], "imperfection"),
        ([{"model": "cho"}], None),
        ([HOOP, {"model": "fe-collapse"}], None),
    ],
    ids=["own formula", "buckling", "both", "cho", "collapse"],
)
def test_keys_that_no_limit_state_depends_on_are_named(states, names):
    study = hullrel.load(document(SMALL, OVAL, limit_state=states))
    found = unseen_keys(study, list(study.limit_states.values()))
    assert [text.partition(": ")[2] for text in found] == ([names] if names else [])


def test_a_run_warns_of_them(folder):
    material = STEEL | {"yield_stress": lognormal(450, 0.1)}
    source = document(material=material, load={"pressure": 4}, limit_state=[HOOP])
    warnings = hullrel.run(source | {"analysis": {"methods": ["form"]}}, report=False).warnings
    assert any("no effect" in text and "hull.length" in text for text in warnings)
