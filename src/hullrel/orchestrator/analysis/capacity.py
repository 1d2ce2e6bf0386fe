"""Every structural model is a capacity. Its limit state is `model_factor * capacity - pressure`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial, reduce

import numpy as np
from scipy.optimize import newton

from hullrel.arrays import Value, Values
from hullrel.inputs.quantities import Parameter, mean_of, moved
from hullrel.inputs.scatter import numbers_in
from hullrel.reliability.distributions import Distribution
from hullrel.reliability.problem import Problem
from hullrel.reliability.vector import RandomVector
from hullrel.study.building.fabrication import FE_FACTOR_SOURCE, FE_MODEL_FACTOR
from hullrel.study.paths import dimension_of, written_at
from hullrel.study.schema.analysis import LimitStateSpec
from hullrel.study.study import Study
from hullrel.study.toml_text import inline

FACTOR = "model_factor"
NO_FACTOR = "it has no `model_factor`, so model error is left out and pf is too low"
# A function of the variables by name, each a number or an array of samples.
OfValues = Callable[[Values], Value]


@dataclass(frozen=True)
class Link:
    """One part of a hull that fails by itself: its capacity in MPa, and its factor's name."""

    function: OfValues
    factor: str = FACTOR


@dataclass(frozen=True, kw_only=True)
class Capacity:
    """The pressure that a hull bears, in MPa. As in a chain, the weakest link governs."""

    links: tuple[Link, ...]
    # At the mean values, with no model factor.
    nominal: float
    # The model's own variables, such as its factor, and the study's [variables] that it uses.
    own: Mapping[str, Parameter] = field(default_factory=dict)
    uses: frozenset[str] = frozenset()
    warnings: list[str] = field(default_factory=list)
    source: str = ""
    # For a surrogate: two standard deviations of the logarithm, at given values.
    doubt: OfValues = lambda _: 0.0

    def function(self, values: Values) -> Value:
        """With no model factor."""
        return reduce(np.minimum, (link.function(values) for link in self.links))

    def factor(self, values: Values, name: str = FACTOR) -> Value:
        return values.get(name, self.own.get(name, 1.0))

    def borne_by(self, link: Link, values: Values) -> Value:
        return self.factor(values, link.factor) * link.function(values)

    def borne(self, values: Values) -> Value:
        """With the model factors."""
        return reduce(np.minimum, (self.borne_by(link, values) for link in self.links))

    def margins(self, pressure: OfValues) -> list[OfValues]:
        """Each link's limit state under this load."""

        def margin(link: Link, values: Values) -> Value:
            return self.borne_by(link, values) - pressure(values)

        return [partial(margin, link) for link in self.links]

    def scaled_links(self, ratio: float) -> tuple[Link, ...]:
        def scaled(link: Link, values: Values) -> Value:
            return ratio * link.function(values)

        return tuple(Link(partial(scaled, link), link.factor) for link in self.links)


def variables_of(study: Study, names: Iterable[str]) -> RandomVector:
    """Those of the names that are random, in an order that the study file's does not change."""
    chosen = study.vector.only(names)
    paths = [name for name in chosen.names if "." in name]
    own = sorted(name for name in chosen.names if "." not in name)
    return RandomVector({name: chosen.marginals[name] for name in paths + own}, chosen.correlations)


def _acts_on_collapse(study: Study, path: str) -> bool:
    if path == "load.water_density":
        return "load.depth" in study.parameters
    if path.startswith(("evidence.", "corrosion.")):
        return False
    return "." in path and not path.endswith("material.density")


def vector_of(
    study: Study, own: Mapping[str, Parameter], uses: frozenset[str] = frozenset()
) -> RandomVector:
    """The random variables of the hull and its load, then a model's own."""
    names = (name for name in study.vector.names if _acts_on_collapse(study, name) or name in uses)
    shared = variables_of(study, names)
    random = {name: value for name, value in own.items() if isinstance(value, Distribution)}
    return RandomVector({**shared.marginals, **random}, shared.correlations)


def problem_of(study: Study, capacity: Capacity) -> Problem:
    """The capacity against the study's load, with no evidence and no corrosion."""
    return Problem(
        vector_of(study, capacity.own, capacity.uses),
        lambda values: capacity.borne(values) - study.pressure(values),
    )


def at_pressure(study: Study, pressure: float) -> Study:
    """The study with this mean load in MPa, given in the way that its own is.

    Of a truncated load, that is the mean after the cut, and not its key `mean`.
    """
    path, mean = "load.pressure", pressure
    if "load.depth" in study.parameters:
        path, mean = "load.depth", study.depth_at(pressure)
    load = study.parameters.get(path)
    if isinstance(load, Distribution) and load.truncated:
        mean = _mean_before_cut(study, path, mean)
    return study.varied({path: mean})


def _mean_before_cut(study: Study, path: str, mean: float) -> float:
    """The key `mean` that gives a truncated variable this mean. Its bounds move with it."""
    written = written_at(study.document, path)
    dimension = dimension_of(path)
    assert dimension is not None
    by_std = isinstance(written, Mapping) and "std" in numbers_in(written, dimension)
    load = study.parameters[path]
    assert isinstance(load, Distribution)
    if not by_std:
        return mean * load.mean / mean_of(load)

    def excess(before: float) -> float:
        return mean_of(moved(load, before, keep_std=True)) - mean

    try:
        return float(newton(excess, mean + load.mean - mean_of(load), tol=1e-12 * mean))
    except (ArithmeticError, RuntimeError, ValueError):
        raise study.error(
            path, f"with this `std` and these bounds its mean cannot be {mean:.4g}; give `cov`"
        ) from None


def cut_load(study: Study) -> str | None:
    """The load's table in words, if it is truncated, as its key `mean` is then not its mean."""
    for path in ("load.pressure", "load.depth"):
        load = study.parameters.get(path)
        if isinstance(load, Distribution) and load.truncated:
            return f"{path} = {inline(written_at(study.document, path))}"
    return None


def own_factor(
    spec: LimitStateSpec, default: Distribution | None = None
) -> tuple[dict[str, Parameter], list[str]]:
    """The limit state's model factor by name, or else a warning that it has none."""
    factor = default if spec.model_factor is None else spec.model_factor
    if factor is None:
        return {}, [NO_FACTOR]
    return {FACTOR: factor}, []


def fe_factor(study: Study, spec: LimitStateSpec) -> tuple[dict[str, Parameter], list[str]]:
    """As `own_factor`. The default holds for the collapse of a hull as built, and for no other."""
    as_built = study.spec.fabrication is not None and spec.model != "fe-buckling"
    if spec.model_factor is not None or not as_built:
        return own_factor(spec)
    cov = FE_MODEL_FACTOR.std / FE_MODEL_FACTOR.mean
    note = (
        f"its model factor is the default for a hull as built, {FE_MODEL_FACTOR.mean:g} with a "
        f"CoV of {cov:.0%}: {FE_FACTOR_SOURCE}"
    )
    return {FACTOR: FE_MODEL_FACTOR}, [note]
