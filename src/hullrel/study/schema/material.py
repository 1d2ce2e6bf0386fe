"""The keys of [material]."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from hullrel.study.hardening import linear, ramberg_osgood, tabulated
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
    "ramberg_osgood": ramberg_osgood.LAW,
}


class MaterialSpec(Spec):
    name: str | None = None
    library: str | None = None
    youngs_modulus: Stress | None = None
    poisson_ratio: Ratio = 0.3
    yield_stress: Stress | None = None
    frame_yield_stress: Stress | None = None
    ultimate_stress: Stress | None = None
    ultimate_strain: Share = 0.1
    curve: list[tuple[Strain, FixedStress]] = Field([], max_length=50)
    ramberg_osgood: Ratio | None = None
    density: Density = 7850.0


def _named(value: object) -> object:
    return {"name": value} if isinstance(value, str) else value


# A material's table, or its name alone.
MaterialOrName = Annotated[
    MaterialSpec, BeforeValidator(_named, json_schema_input_type=MaterialSpec | str)
]
