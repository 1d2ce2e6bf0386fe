"""Each variable's share of a response's variance."""

import warnings
from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from hullrel.arrays import Array, Value, Values
from hullrel.reliability.vector import RandomVector

_SOBOL_BASE, _SOBOL_BATCH = 2**14, 2**15
# The cost grows with the number of variables, so from this many on the sample is smaller.
_MANY_VARIABLES = 30


def sobol_indices(
    vector: RandomVector, response: Callable[[Values], Value], seed: int
) -> dict[str, tuple[float, float]]:
    """First-order and total index of each variable, by Saltelli's scheme in SciPy.

    The variables must be independent.
    """
    from scipy import stats

    def evaluate(shares: Array) -> Array:
        u = ndtri(np.clip(shares.T, 1e-15, 1 - 1e-15))
        batches = np.split(u, range(_SOBOL_BATCH, len(u), _SOBOL_BATCH))
        y = np.concatenate(
            [np.broadcast_to(response(vector.values(batch)), len(batch)) for batch in batches]
        )
        # SciPy cannot take one response of one variable, so it is given the response twice.
        return np.array([y, y])

    base = _SOBOL_BASE if len(vector) < _MANY_VARIABLES else _SOBOL_BASE // 16
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        found = stats.sobol_indices(
            func=evaluate,
            n=base,
            dists=[stats.uniform()] * len(vector),
            rng=np.random.default_rng(seed),
        )
    first, total = (
        np.reshape(indices, (2, -1))[0].tolist()
        for indices in (found.first_order, found.total_order)
    )
    return dict(zip(vector.names, zip(first, total, strict=True), strict=True))
