"""Runs that gave no response, judged by the probability of the region that they hide.

A run that fails by mishap hides nothing, as one beside it succeeds. Where its neighbours fail too,
the edge of the region is found on the way out from the origin, and all beyond it counts as hidden.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from hullrel.arrays import Array
from hullrel.reliability.design_points import directions
from hullrel.surrogates.exploration import SAME_RAY, Lookout

# Runs within this many deviations are neighbours, and this many failed ones make a region.
_BESIDE, _REGION = 0.3, 3


@dataclass(frozen=True)
class Blindness:
    """`probability` is that of the largest hidden region whose edge is known; `place` is in it."""

    # Places to run before more can be said.
    to_try: Array
    probability: float = 0.0
    place: Array | None = None


def _edge(ray: Array, good: Array, failed: Array) -> tuple[float, float]:
    """Distances along a ray: of the last good run before the first failed one, and of that."""

    def on_ray(places: Array) -> Array:
        along = places @ ray
        return along[along >= SAME_RAY * np.linalg.norm(places, axis=1)]

    outer = on_ray(failed).min()
    inner = on_ray(good)
    return float(inner[inner < outer].max(initial=0)), float(outer)


def _common_direction(good: Array, failed: Array) -> Array:
    """The direction that best tells failed runs from good ones."""
    places = np.vstack([good, failed])
    columns = np.column_stack([places, np.ones(len(places))])
    slopes = np.linalg.lstsq(columns, np.arange(len(places)) >= len(good))[0][:-1]
    return slopes / max(float(np.linalg.norm(slopes)), 1e-300)


def blindness(lookout: Lookout, rng: np.random.Generator) -> Blindness:
    good, reach = lookout.places, lookout.reach
    failed = lookout.runs.costly.places(lookout.runs.failed_features)
    size = good.shape[1]
    to_try: list[Array] = []
    worst = Blindness(good[:0])
    rays: list[Array] = []
    for place in sorted(failed, key=lambda place: place @ place):
        distance = max(float(np.linalg.norm(place)), 1e-9)
        ray = place / distance
        by_mishap = np.linalg.norm(good - place, axis=1).min() < _BESIDE
        if by_mishap or distance > reach + 1 or any(ray @ other > SAME_RAY for other in rays):
            continue
        rays.append(ray)
        if (failed @ ray > SAME_RAY * np.linalg.norm(failed, axis=1)).sum() < _REGION:
            to_try.append(place + min(_BESIDE / 2, distance / 20) * directions(rng, 1, size)[0])
            continue
        inner, outer = _edge(ray, good, failed)
        middle = (inner + outer) / 2
        if inner >= reach or lookout.expected(inner * ray[None])[0] < 0 < lookout.found.beta:
            continue  # What it hides is too rare to matter, or counts as failure already.
        if outer - inner > _BESIDE:
            to_try.append(middle * ray)
        elif ndtr(-middle) > worst.probability:
            worst = Blindness(good[:0], float(ndtr(-middle)), place)
    if len(failed) >= _REGION and not to_try:
        # Runs that failed far out may all lie in one region that comes much nearer.
        probe = (reach + _BESIDE) * _common_direction(good, failed)
        if np.linalg.norm(np.vstack([good, failed]) - probe, axis=1).min() > reach / 3:
            to_try.append(probe)
    return Blindness(np.reshape(to_try, (-1, size)), worst.probability, worst.place)
