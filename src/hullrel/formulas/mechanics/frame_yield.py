"""First yield of an out-of-round frame, in flange or plating: Morandi (1994), eqs. 54 to 69."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from hullrel.arrays import Value
from hullrel.formulas.mechanics.bryant import overall_factor, overall_pressure
from hullrel.formulas.model import Model, Part, fixed, thin_wall
from hullrel.hull.imperfections import navy_spectrum
from hullrel.reliability.distributions import Distribution

WAVES = range(2, 7)
TOLERANCE = 0.005
_NEWTON_STEPS = 12
# Amplitudes by wave number, all present at once.
Shape = dict[int, Value]


def _drawn(part: Part) -> list[tuple[int | None, Value]]:
    """Wave number and amplitude of each of the study's imperfections that bends the frames."""
    return [
        (
            shape.waves,
            np.abs(shape.amplitude)
            * max((abs(deviation) for _, deviation in shape.profile), default=1),
        )
        for shape in part.hull.imperfections
        if shape.kind in ("overall", "profile") and shape.waves not in (0, 1)
    ]


def _own_amplitudes(part: Part) -> dict[str, Distribution]:
    if part.options.spectrum:
        return {
            f"out_of_circularity.{n}": Distribution(*navy_spectrum(float(part.shell.radius), n))
            for n in WAVES
        }
    return {} if _drawn(part) else {"out_of_circularity": Distribution.with_cov(TOLERANCE, 0.2)}


def _shapes(part: Part) -> list[Shape]:
    """The alternatives, of which the worst governs. Crests coincide, whatever their phases."""
    if part.options.spectrum:
        return [
            {
                n: np.abs(
                    part.own.get(f"out_of_circularity.{n}", navy_spectrum(part.shell.radius, n)[0])
                )
                for n in WAVES
            }
        ]
    drawn = _drawn(part) or [
        (None, np.abs(part.own.get("out_of_circularity", TOLERANCE)) * part.shell.radius)
    ]
    shapes: list[Shape] = []
    for worst in WAVES if any(waves is None for waves, _ in drawn) else WAVES[:1]:
        shapes.append({})
        for waves, amplitude in drawn:
            shapes[-1][waves or worst] = shapes[-1].get(waves or worst, 0) + amplitude
    return shapes


def _first_yield(direct: Value, bending: list[tuple[Value, Value]], strength: Value) -> Value:
    """The p below every pn for which direct p + the sum of b p / (pn - p) is the strength."""

    def alone(b: Value, buckling: Value) -> Value:
        middle = direct * buckling + b + strength
        return (
            2
            * strength
            * buckling
            / (middle + np.sqrt(np.maximum(middle**2 - 4 * direct * strength * buckling, 0)))
        )

    # The stress is convex in p, so Newton's method falls to the root from the least single root.
    pressure = reduce(np.minimum, (alone(*term) for term in bending))
    if len(bending) == 1:
        return pressure
    for _ in range(_NEWTON_STEPS):
        gaps = [np.maximum(buckling - pressure, 1e-14 * buckling) for _, buckling in bending]
        stress = direct * pressure + sum(
            b * pressure / gap for (b, _), gap in zip(bending, gaps, strict=True)
        )
        slope = direct + sum(
            b * buckling / gap**2 for (b, buckling), gap in zip(bending, gaps, strict=True)
        )
        pressure = pressure - np.maximum(stress - strength, 0) / slope
    return pressure


def _capacity(
    part: Part, shapes: list[Shape], direct: Value, lever: Callable[[Value], Value], strength: Value
) -> Value:
    shell, waves = part.shell, {n for shape in shapes for n in shape}
    buckling = {
        n: overall_pressure(shell, n) * np.maximum(part.own.get(f"buckling_factor.{n}", 1), 1e-6)
        for n in waves | set(WAVES)
    }
    curvature = shell.material.youngs_modulus / shell.radius**2
    bending = {
        n: curvature * (n**2 - 1) * lever(shell.ring(shell.effective_width(n))[1]) for n in waves
    }
    strength = np.maximum(strength, 1e-9)
    roots = [
        _first_yield(direct, [(bending[n] * w, buckling[n]) for n, w in shape.items()], strength)
        for shape in shapes
    ]
    return reduce(np.minimum, [*roots, *buckling.values()])


def _welded(part: Part) -> bool:
    return part.options.welding_stress or bool(part.hull.residual.weld_zone)


def welding_stresses(part: Part) -> tuple[Value, Value]:
    """Compression left in frame and plating: eqs. 58 to 61, with a shrinkage of 0.1 t."""
    if not _welded(part):
        return 0.0, 0.0
    shell = part.shell
    frame = shell.frame
    material = part.hull.material
    eta = part.hull.residual.weld_zone or 4.0
    plating = shell.pitch * shell.thickness
    tension = np.minimum(
        eta * (2 * shell.thickness**2 + frame.web_thickness**2), (plating + frame.area) / 2
    )
    along = material.yield_stress * tension / (plating + frame.area - tension)
    shrinkage = material.youngs_modulus * 0.1 * shell.thickness / shell.radius
    across = 2 * shrinkage / (np.pi * (1 + frame.area / plating))
    return along - across, along - across + shrinkage


def flange_yield(part: Part, shapes: list[Shape], strength: Value) -> Value:
    reach = part.shell.thickness / 2 + part.shell.frame.depth
    return _capacity(part, shapes, part.shell.flange_stress, lambda axis: reach - axis, strength)


def _flange(part: Part) -> Value:
    """Eq. 56, or with welding stress eq. 65."""
    return flange_yield(
        part, _shapes(part), part.hull.material.frame_yield_stress - welding_stresses(part)[0]
    )


def _plate(part: Part) -> Value:
    """Eq. 57."""
    shell = part.shell
    direct = shell.radius * shell.pitch / (shell.frame.area + shell.pitch * shell.thickness)
    return _capacity(
        part,
        _shapes(part),
        direct,
        lambda axis: axis,
        shell.material.yield_stress - welding_stresses(part)[1],
    )


def _variables(part: Part) -> dict[str, Distribution]:
    waves = sorted({n for shape in _shapes(part) for n in shape})
    return _own_amplitudes(part) | {f"buckling_factor.{n}": overall_factor(part, n) for n in waves}


def inside_tees(part: Part) -> list[str]:
    frame = part.shell.frame
    if frame.side == "inside" and frame.flanged:
        return thin_wall(part)
    return [*thin_wall(part), "its factor was derived for inside tee frames"]


FLANGE = Model(
    name="flange-yield",
    mode="overall collapse",
    source="Morandi (1994), eqs. 56, 65, 68 and 69",
    needs="frames",
    capacity=_flange,
    factor=lambda part: Distribution.with_cov(*((1.006, 0.075) if _welded(part) else (1.1, 0.10))),
    range_faults=inside_tees,
    variables=_variables,
    options=("spectrum", "welding_stress"),
)
PLATE = Model(
    name="plate-yield",
    mode="overall collapse",
    source="Morandi (1994), eqs. 57, 61, 68 and 69",
    needs="frames",
    capacity=_plate,
    factor=fixed(1.0, 0.13),
    range_faults=inside_tees,
    variables=_variables,
    options=("spectrum", "welding_stress"),
)
