"""Other units, and another order of keys or limit states, change nothing."""

import random

import numpy as np
import pytest
from generated_studies import HOSTS, answer_and_words, betas_of, host, write_files
from samples import lognormal

import hullrel
from hullrel.inputs.scatter import PLACES
from hullrel.inputs.units import ANGLE, DENSITY, DEPTH, LENGTH, PRESSURE
from hullrel.study.paths import copied, written_at, written_numbers

# How many of a bare number's unit there are in each of these, from their definitions.
POUND_FORCE = 0.45359237 * 9.80665
UNITS = {
    LENGTH: {"in": 25.4, "ft": 304.8, "m": 1000, "cm": 10, "mils": 0.0254},
    PRESSURE: {"psig": POUND_FORCE / 25.4**2, "barg": 0.1, "kg/cm2": 0.0980665, "GPa": 1000},
    DEPTH: {"ft": 0.3048, "km": 1000},
    ANGLE: {"rad": 180 / np.pi},
    DENSITY: {"ton/m3": 1000, "lb/in3": 0.45359237 / 0.0254**3},
}


def in_other_units(source, rng):
    restated = copied(source)
    for path, value, dimension in written_numbers(source):
        if dimension not in UNITS:
            continue
        *parents, key = path.split(".")
        table = written_at(restated, ".".join(parents)) if parents[1:] else restated[parents[0]]
        entries = [(table, int(key) if isinstance(table, list) else key)]
        if isinstance(value, dict):
            entries = [(table[key], name) for name in value if name in (*PLACES, "std")]
        for holder, name in entries:
            unit, size = rng.choice(list(UNITS[dimension].items()))
            holder[name] = f"{holder[name] / size!r} {unit}"
    return restated


def shuffled(value, rng):
    """With the keys of every table in another order."""
    if isinstance(value, dict):
        return {key: shuffled(value[key], rng) for key in rng.sample(list(value), len(value))}
    return [shuffled(each, rng) for each in value] if isinstance(value, list) else value


@pytest.mark.parametrize("name", HOSTS)
def test_other_units_and_another_order_of_keys_change_nothing(folder, name):
    write_files()
    rng = random.Random(name)
    source = host(name, rng.random())
    restated = shuffled(in_other_units(source, rng), rng)
    assert hullrel.load(restated).doubts == ()
    assert answer_and_words(restated)[0] == answer_and_words(source)[0]


@pytest.mark.parametrize("seed", range(2))
def test_another_order_of_limit_states_and_variables_changes_nothing(runner, seed):
    rng = random.Random(seed)
    models = [{"model": name} for name in ("cho", "interframe", "bryant")]
    source = host("framed cho", seed) | {
        "variables": {"p": lognormal(0.5, rng.uniform(0.05, 0.2)), "q": lognormal(1, 0.1)},
        "limit_state": [*models, {"formula": "p * q * yield_stress * thickness / radius"}],
        "analysis": {"methods": ["form"]},
    }
    other = shuffled(source, rng)
    other["limit_state"].reverse()
    other["variables"] = dict(reversed(source["variables"].items()))
    assert betas_of(other, runner) == pytest.approx(betas_of(source, runner), abs=1e-4)
