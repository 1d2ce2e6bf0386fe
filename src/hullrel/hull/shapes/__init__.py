"""The shapes that a segment may have. A new one is a module here, and a line in this table."""

from hullrel.hull.shapes import barrel, ellipsoid, plate, profile, spherical, torisphere
from hullrel.hull.shapes.form import Form

SHAPES: dict[str, Form] = {
    "cylinder": barrel.Cylinder(),
    "cone": barrel.Cone(),
    "hemisphere": spherical.Hemisphere(),
    "cap": spherical.Cap(),
    "torisphere": torisphere.Torisphere(),
    "ellipsoid": ellipsoid.Ellipsoid(),
    "sphere": spherical.Sphere(),
    "plate": plate.Plate(),
    "profile": profile.Profile(),
}
