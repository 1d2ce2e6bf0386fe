"""Elastic buckling of one frame with its plating, as in a compartment of endless length."""

from hullrel.arrays import Value
from hullrel.formulas.model import Model, Part


def ring_buckling(part: Part) -> Value:
    """3 E I / (R^3 Ls), with `effective_width` of plating, or Bijlaard's for two waves."""
    shell = part.shell
    inertia, _ = shell.ring(part.options.effective_width or shell.effective_width(2))
    return 3 * shell.material.youngs_modulus * inertia / (shell.radius**3 * shell.pitch)


MODEL = Model(
    name="bresse",
    title="Bresse's elastic buckling of one frame",
    mode="overall buckling",
    source="Bresse's ring: the frame term of Morandi (1994), eq. 28, at two waves",
    needs="frames",
    capacity=ring_buckling,
    options=("effective_width",),
)
