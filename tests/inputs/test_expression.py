import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hullrel import InputError
from hullrel.inputs.expression import parse

VALUES = {"x": np.float64(1.5), "y": np.float64(-0.25)}
NUMPY = {name: getattr(np, name) for name in ("sqrt", "exp", "sin", "abs", "pi")} | {
    "min": np.minimum,
    "max": np.maximum,
}
WELL_FORMED = st.recursive(
    st.sampled_from(["x", "y", "(x*2.5)", "(y+pi)", "(x/3e-1)"]),
    lambda inner: st.one_of(
        st.builds(
            "{}{}{}".format, inner, st.sampled_from(["+", " - ", "*", "/", "**", "*-"]), inner
        ),
        st.builds("{}({})".format, st.sampled_from(["", "-", "sqrt", "exp", "sin", "abs"]), inner),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
    ),
    max_leaves=10,
)


@given(WELL_FORMED)
def test_it_means_what_python_means(text):
    with np.errstate(all="ignore"):
        assert parse(text, VALUES)(VALUES) == pytest.approx(eval(text, NUMPY | VALUES), nan_ok=True)


@given(
    st.lists(
        st.sampled_from(
            [*"xy()+-*/,.<=[]'_ 09e^", "**", "min", "where(", "lambda", "__class__", "²", "٣"]
        ),
        max_size=14,
    ).map("".join)
    | st.text(max_size=12)
)
def test_any_text_gives_a_number_or_a_clear_refusal(text):
    try:
        assert np.isscalar(float(parse(text, VALUES)(VALUES)))
    except InputError as error:
        assert ";" in str(error)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x.real", "attributes"),
        ("__import__('os')", "not a function"),
        ("open('f')", "not a function"),
        ("x[0]", "operator"),
        ("z", "not a known name"),
        ("9**9**9**9", "too large"),
        ("x**1e9", "too large"),
        ("x^2", r"\*\*"),
        ("(" * 3000 + "x" + ")" * 3000, "nested"),
        ("-" * 3000 + "x", "nested"),
        ("x+" * 20_000 + "x", "longer"),
        ("where(x, 1)", "give it 3"),
        ("", "the end"),
    ],
    ids=lambda value: value[:12],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text, VALUES)


def test_a_long_sum_and_chained_comparisons():
    assert parse("+".join(["x"] * 5000), VALUES)(VALUES) == 7500
    assert parse("where(-1 < y <= 0, 10, 20) + (x == 2)", VALUES)(VALUES) == 10


def test_a_comparison_cannot_hide_nan():
    assert np.isnan(parse("where(sqrt(y) > 1, 1, -1)", VALUES)(VALUES))
