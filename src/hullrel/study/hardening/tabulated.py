"""The user's own `curve` of plastic strain and stress, scaled to each sample's yield stress."""

from itertools import pairwise

from hullrel.errors import InputError
from hullrel.hull.material import Hardening
from hullrel.study.hardening.law import Law, Properties

# A first stress that differs from the yield stress by a larger share is in another unit.
_MISMATCH_AT_MOST = 0.25


def _points(material: Properties) -> Hardening:
    (_, first_stress), *rest = material["curve"]
    return tuple((strain, stress / first_stress) for strain, stress in rest)


def _check(material: Properties) -> None:
    curve = material["curve"]
    first_strain, first_stress = curve[0]
    rises = all(
        next_strain > strain and next_stress >= stress
        for (strain, stress), (next_strain, next_stress) in pairwise(curve)
    )
    if first_strain != 0 or not rises:
        raise InputError(
            "give [plastic strain, stress] pairs that start at a strain of 0, and never fall"
        )
    if abs(first_stress / material["yield_stress"] - 1) > _MISMATCH_AT_MOST:
        raise InputError(
            "its first stress is far from `yield_stress`, to which it is scaled; check the units"
        )


LAW = Law(_points, _check)
