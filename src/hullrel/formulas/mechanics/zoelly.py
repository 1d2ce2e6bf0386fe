"""Elastic buckling of a perfect sphere. Real domes reach a small part of it."""

from hullrel.formulas.model import Model

MODEL = Model(
    name="zoelly",
    title="Zoelly's elastic buckling of a perfect sphere",
    mode="dome buckling",
    source="Zoelly (1915); for a Poisson's ratio of 0.3, Cerik, Shin and Cho (2013), eq. 15",
    needs="a dome",
    capacity=lambda part: part.dome.classical,
)
