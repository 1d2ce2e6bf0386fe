"""The points of the failure surface that lie nearest the origin of standard normal space."""

from hullrel.reliability.design_points.search import DesignPoint, Search, directions, is_among

__all__ = ["DesignPoint", "Search", "directions", "is_among"]
