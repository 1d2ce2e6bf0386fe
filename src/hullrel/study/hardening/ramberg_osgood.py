"""Ramberg and Osgood's rounded curve: plastic strain = 0.002 (stress / proof stress)^n.

`yield_stress` is the 0.2 % proof stress, and `ultimate_stress`, if given, a ceiling. The curve
is drawn as straight pieces, so that every solver takes it.
"""

import numpy as np

from hullrel.errors import InputError
from hullrel.hull.material import Hardening
from hullrel.study.hardening.law import Law, Properties

PROOF_STRAIN = 0.002
# Buckling follows the tangent modulus, which falls from nearly E to a few per cent of it between
# plastic strains of 8e-6 and 0.004. There the strain grows by sqrt(2) a piece. Beyond, it
# doubles up to 0.128, where the curve goes level.
_DOUBLINGS = (*np.arange(-8, 1, 0.5), *range(1, 7))
_STRAINS = tuple(float(PROOF_STRAIN * 2.0**power) for power in _DOUBLINGS)
# Below this exponent a material has no elastic range to speak of.
_LEAST_EXPONENT = 2


def _points(material: Properties) -> Hardening:
    exponent = np.maximum(material["ramberg_osgood"], _LEAST_EXPONENT)
    ratios = [(strain / PROOF_STRAIN) ** (1 / exponent) for strain in _STRAINS]
    # The first piece is the tangent at its end, drawn back to no plastic strain.
    ratios.insert(0, ratios[0] * (1 - 1 / exponent))
    if material["ultimate_stress"] is not None:
        ceiling = material["ultimate_stress"] / np.float64(material["yield_stress"])
        ratios = [np.minimum(ratio, np.maximum(ceiling, 1.0)) for ratio in ratios]
    return tuple(zip((0.0, *_STRAINS), ratios, strict=True))


def _check(material: Properties) -> None:
    exponent = material["ramberg_osgood"]
    if exponent < _LEAST_EXPONENT:
        raise InputError(
            f"it is {exponent:g}; give n of strain = 0.002 (stress / proof stress)^n, which is "
            "about 5 to 40. A source that gives less than 1 means its reciprocal"
        )


LAW = Law(_points, _check, absorbs=("ultimate_stress",))
