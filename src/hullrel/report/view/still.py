"""The cut-away hull as a still figure: for paper, and for a browser that cannot draw in 3D."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hullrel.arrays import Array
from hullrel.report.view.solid import CUT_AWAY, Solid

# The brightness of a face that is turned away from the light.
_SHADOW = 0.45


@dataclass(frozen=True)
class Colouring:
    name: str
    # With its unit.
    legend: str
    # By node and angle, from 0 to `top`.
    values: Array
    top: float
    colours: tuple[tuple[float, str], ...]


def _points(solid: Solid) -> Array:
    """By node, angle and (along the axis, towards the front, up). Angle 0 is up, and turns back."""
    picture = solid.picture
    r, z = picture.nodes.T[:, :, None] + picture.moved(picture.theta)
    return np.stack([z, -r * np.sin(picture.theta), r * np.cos(picture.theta)], axis=-1)


def _triangles(solid: Solid) -> Array:
    """Each as three indices into the flattened points, all wound the same way."""
    angles = len(solid.picture.theta)
    last = round(angles * (1 - CUT_AWAY))
    start, end = solid.skin.T[:, :, None] * angles + np.arange(last)
    strips = [
        np.stack(corners, -1) for corners in ((start, end + 1, end), (start, start + 1, end + 1))
    ]
    faces = [solid.face * angles, solid.face[:, ::-1] * angles + last]
    return np.vstack([part.reshape(-1, 3) for part in strips + faces])


def _camera(eye: tuple[float, float, float]) -> Array:
    """The directions to the right, up, and towards the reader, as columns."""
    towards = np.array(eye) / np.linalg.norm(eye)
    right = np.cross([0, 0, 1], towards)
    right /= np.linalg.norm(right)
    return np.column_stack([right, np.cross(towards, right), towards])


def draw_still(axes: Any, solid: Solid, colouring: Colouring) -> None:
    """Matplotlib's own 3D axes take many seconds for so many faces, so they are sorted here."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.collections import TriMesh
    from matplotlib.colors import LinearSegmentedColormap, Normalize
    from matplotlib.tri import Triangulation

    triangles = _triangles(solid)
    corners = (_points(solid).reshape(-1, 3) @ _camera(solid.eye))[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facing = np.flatnonzero(normals[:, 2] > 0)
    order = facing[corners[facing, :, 2].mean(axis=1).argsort()]
    light = np.array([-0.3, 0.5, 0.81])
    lit = np.clip(normals[order] @ light / np.linalg.norm(normals[order], axis=1), 0, 1)

    scale = ScalarMappable(
        Normalize(0, colouring.top), LinearSegmentedColormap.from_list("", colouring.colours)
    )
    colours = scale.to_rgba(colouring.values.ravel()[triangles[order]].ravel())
    colours[:, :3] *= np.repeat(_SHADOW + (1 - _SHADOW) * lit, 3)[:, None]
    x, y, _ = corners[order].reshape(-1, 3).T
    mesh = Triangulation(x, y, np.arange(len(x)).reshape(-1, 3))
    axes.add_collection(TriMesh(mesh, facecolors=colours, rasterized=True), autolim=False)
    axes.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()), aspect="equal")
    axes.set_axis_off()
    axes.set_position((0.01, 0.02, 0.86, 0.96))
    bar = axes.figure.add_axes((0.9, 0.15, 0.015, 0.7))
    axes.figure.colorbar(scale, cax=bar, label=colouring.legend)
