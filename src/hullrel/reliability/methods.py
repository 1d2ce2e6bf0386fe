"""Every method by name, from the most trustworthy to the least."""

from collections.abc import Mapping

from hullrel.reliability.auto import Auto
from hullrel.reliability.directional import Directional
from hullrel.reliability.estimate import Estimate, Method
from hullrel.reliability.form import Form
from hullrel.reliability.fosm import Fosm
from hullrel.reliability.importance import Importance
from hullrel.reliability.latin_hypercube import LatinHypercube
from hullrel.reliability.monte_carlo import MonteCarlo
from hullrel.reliability.rpst import PolarSampling
from hullrel.reliability.sorm import Sorm
from hullrel.reliability.subset import Subset

_ALL = (Auto, MonteCarlo, LatinHypercube, PolarSampling, Importance, Subset, Directional, Sorm, Form, Fosm)
METHODS: dict[str, type[Method]] = {method.name: method for method in _ALL}


def headline(estimates: Mapping[str, Estimate]) -> str:
    """The method whose answer to put first: a tight interval beats a loose one, a bound or an approximation."""

    def rank(name: str) -> tuple[bool, bool, bool, int]:
        estimate = estimates[name]
        loose = estimate.interval is not None and estimate.interval[1] > 1.5 * estimate.interval[0]
        return not estimate.converged, estimate.pf is None, loose or bool(estimate.warnings), list(METHODS).index(name)

    return min(estimates, key=rank)
