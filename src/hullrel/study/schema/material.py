"""The keys of [material]."""

from pydantic import Field

from hullrel.study.hardening import linear, tabulated
from hullrel.study.schema.kinds import (
    Density,
    FixedStress,
    Ratio,
    Share,
    Spec,
    Strain,
    Stress,
)

# Each hardening law, by the key that chooses it.
LAWS = {
    "ultimate_stress": linear.LAW,
    "curve": tabulated.LAW,
}


class MaterialSpec(Spec):
    youngs_modulus: Stress
    poisson_ratio: Ratio = 0.3
    yield_stress: Stress
    frame_yield_stress: Stress | None = None
    ultimate_stress: Stress | None = None
    ultimate_strain: Share = 0.1
    curve: list[tuple[Strain, FixedStress]] = Field([], max_length=50)
    density: Density = 7850.0
