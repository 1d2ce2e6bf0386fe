"""A straight line from first yield to `ultimate_stress` at the plastic strain `ultimate_strain`."""

import numpy as np

from hullrel.errors import InputError
from hullrel.hull.material import Hardening
from hullrel.study.hardening.law import Law, Properties


def _points(material: Properties) -> Hardening:
    ratio = material["ultimate_stress"] / np.float64(material["yield_stress"])
    # A sample may draw an ultimate stress below its yield stress. It then does not harden.
    return ((material["ultimate_strain"], np.maximum(ratio, 1.0)),)


def _check(material: Properties) -> None:
    if material["ultimate_stress"] < material["yield_stress"]:
        raise InputError("it is below the yield stress; raise it, or omit it for no hardening")


LAW = Law(_points, _check)
