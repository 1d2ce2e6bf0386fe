"""What a hardening law is made of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from hullrel.hull.material import Hardening

# A material's keys by their last names, such as `yield_stress`. Stresses are in MPa.
Properties = Mapping[str, Any]


@dataclass(frozen=True)
class Law:
    # The points of the curve, for one sample or for arrays of them.
    points: Callable[[Properties], Hardening]
    # Given the means, it raises an InputError if they describe no curve.
    check: Callable[[Properties], None]
    # The keys of other laws that, beside this one, are a part of it.
    absorbs: tuple[str, ...] = ()
