"""The [fabrication] table: the shape and the stresses that building leaves in a hull."""

from hullrel.study.building.fabrication.population import FE_FACTOR_SOURCE, FE_MODEL_FACTOR
from hullrel.study.building.fabrication.recipe import Fabrication

__all__ = ["FE_FACTOR_SOURCE", "FE_MODEL_FACTOR", "Fabrication"]
