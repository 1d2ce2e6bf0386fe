"""The steel, and the stresses that building leaves in it."""

from dataclasses import dataclass

from hullrel.arrays import Value

# Pairs of plastic strain and stress over yield stress, after the implied (0, 1).
# The curve is straight between them, and level beyond the last.
Hardening = tuple[tuple[Value, Value], ...]


@dataclass(frozen=True, kw_only=True)
class Material:
    """Isotropic, with von Mises yield. An infinite yield stress makes it elastic."""

    youngs_modulus: Value
    poisson_ratio: Value = 0.3
    yield_stress: Value
    frame_yield_stress: Value
    hardening: Hardening = ()


@dataclass(frozen=True, kw_only=True)
class ResidualStress:
    cold_bent_plating: bool = False
    cold_bent_frames: bool = False
    # Morandi's eta: the weld's tension zone reaches this many wall thicknesses from the toe.
    # Zero is no welding stress.
    weld_zone: Value = 0.0

    def __bool__(self) -> bool:
        return self.cold_bent_plating or self.cold_bent_frames or bool(self.weld_zone)
