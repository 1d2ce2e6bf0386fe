"""The David Taylor Model Basin's solutions, in which end thrust amplifies the sag of a bay."""

import numpy as np
from scipy.optimize.elementwise import find_root

from hullrel.arrays import Value
from hullrel.formulas.mechanics.cylinder import Cylinder
from hullrel.formulas.model import Model, Part, fixed, thin_wall


def _ratios(shell: Cylinder) -> tuple[Value, ...]:
    r, t, tw = shell.radius, shell.thickness, shell.frame.web_thickness
    return (
        t / r,
        shell.span / r,
        tw / r,
        (shell.frame_area + tw * t) / r**2,
        shell.material.poisson_ratio,
    )


def _stresses(
    p: Value, t: Value, span: Value, tw: Value, area: Value, nu: Value
) -> tuple[Value, Value, Value]:
    """At mid-bay: axial and hoop membrane stress, and axial bending. E and R are the units."""
    q, rigidity = 1 + t / 2, t**3 / (12 * (1 - nu**2))
    thrust, far = p * q**2 / 2, -p * (1 - nu * q**2 / 2) / t
    # w = far + Re(C cosh(k x) / cosh(k L / 2)), with C chosen for no slope at the frame.
    square = (-thrust + 1j * np.sqrt(4 * rigidity * t - thrust**2)) / (2 * rigidity)
    k = np.sqrt(square)
    decay = np.exp(-k * span / 2)
    level = 1j * (1 + decay**2) / (k * (1 - decay**2))
    size = -(p * tw * (1 - nu * q / 2) + area * far) / (
        area * level.real + 2 * rigidity * square.imag
    )
    middle = size * level * 2 * decay / (1 + decay**2)
    return (
        -thrust / t,
        far + middle.real - nu * thrust / t,
        -t * (middle * square).real / (2 * (1 - nu**2)),
    )


def _pleating(shell: Cylinder) -> Value:
    """The pressure, over E, at which thrust alone buckles the plating into rings."""
    t, nu = shell.thickness / shell.radius, shell.material.poisson_ratio
    return (1 - 1e-9) * 2 * t**2 / (np.sqrt(3 * (1 - nu**2)) * (1 + t / 2) ** 2)


def _excess(p: Value, strength: Value, *ratios: Value) -> Value:
    axial, hoop, bending = _stresses(p, *ratios)
    x, y = axial + bending, hoop + ratios[-1] * bending
    return np.sqrt(x**2 - x * y + y**2) - strength


def pulos_salerno(part: Part) -> Value:
    """First von Mises yield of the outer face at mid-bay."""
    shell, modulus = part.shell, part.hull.material.youngs_modulus
    arguments = (shell.material.yield_stress / modulus, *_ratios(shell))
    most = np.minimum(_pleating(shell), 3 * arguments[0] * arguments[1])
    root = find_root(_excess, (0 * most, most), args=arguments, tolerances={"xrtol": 1e-13}).x
    return modulus * np.where(_excess(most, *arguments) < 0, most, root)[()]


def lunchick(part: Part) -> Value:
    """That pressure, raised by the reserve that is left until a hinge forms there."""
    shell, modulus, first = part.shell, part.hull.material.youngs_modulus, pulos_salerno(part)
    sx, sh, sb = _stresses(first / modulus, *_ratios(shell))
    hb, m = shell.material.poisson_ratio * sb, sx**2 - sx * sh + sh**2
    f1, f2 = (
        (sb**2 - sb * hb + hb**2) / (36 * m),
        (sx * sb + sh * hb - (sx * hb + sh * sb) / 2) / (6 * m),
    )
    reserve = np.sqrt((1 + 36 * f1 + 12 * f2) / (1 + 8 * f1 + 4 * np.sqrt(4 * f1**2 + f2**2)))
    return np.minimum(first * reserve, modulus * _pleating(shell))


def _range(part: Part) -> list[str]:
    elastic = pulos_salerno(part) > 0.999 * part.hull.material.youngs_modulus * _pleating(
        part.shell
    )
    return thin_wall(part) + (
        ["the plating buckles into rings before it yields"] if elastic else []
    )


PULOS_SALERNO, LUNCHICK = (
    Model(
        name=name,
        mode="interframe collapse",
        source=f"{authors}; the factor is from Cerik, Shin and Cho (2013), Table 4",
        needs="frames",
        capacity=capacity,
        factor=fixed(0.822, 0.0846),
        range_faults=_range,
    )
    for name, authors, capacity in (
        ("pulos-salerno", "Pulos and Salerno", pulos_salerno),
        ("lunchick", "Lunchick", lunchick),
    )
)
