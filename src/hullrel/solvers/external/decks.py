"""The decks for a case. No text of the user's goes into one: only numbers, and names that are fixed here."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from hullrel.arrays import Array
from hullrel.errors import InputError
from hullrel.formulas.rough import rough_capacity
from hullrel.meshing.export import deck_lines, deck_mesh, deck_number
from hullrel.meshing.revolve import Body, cell_sets
from hullrel.meshing.section import has_mirror_plane
from hullrel.solvers.external.supports import Supports, end_thrust, pressure_faces
from hullrel.solvers.protocol import Case
from hullrel.solvers.sectors import divisions, imperfect_body, symmetric_angle
from hullrel.templates import environment

BUCKLING_MODES = 3


@dataclass(frozen=True)
class Deck:
    """One job. `load` is the pressure at a load factor of 1."""

    name: str
    case: Case
    body: Body
    load: float
    waves: int = 0

    @property
    def watched(self) -> Array:
        """The points whose displacements are printed: the plating's middle, and the frames' free edges."""
        section = self.body.section
        return self.body.points_at(
            np.concatenate([section.lines[:, 1], [frame.tip for frame in section.frames]]).astype(
                int
            )
        )

    def _walls(self) -> dict[str, tuple[Array, str, float]]:
        """Sets of cells that share a material and, if they are shells, a thickness."""
        body = self.body
        kinds, which = np.unique(
            np.column_stack([body.part > 0, body.thickness.round(6)]), axis=0, return_inverse=True
        )
        return {
            f"WALL{index}": (
                np.flatnonzero(which.ravel() == index),
                "FRAMES" if frame else "PLATING",
                thickness,
            )
            for index, (frame, thickness) in enumerate(kinds)
        }

    def text(self, template: str, **settings: Any) -> str:
        body, material, walls, supports = (
            self.body,
            self.case.hull.material,
            self._walls(),
            Supports.of(self.body),
        )
        node_sets = body.sets | {
            "watched": self.watched,
            "round": np.setdiff1d(np.arange(len(body.points)), body.sets.get("axis", [])),
        }
        element_sets = cell_sets(body.part) | {name: cells for name, (cells, _, _) in walls.items()}
        # Both solvers take plastic strain against true stress, and stay level past the last row.
        curve = [(1.0, 0.0), *((ratio, strain) for strain, ratio in material.hardening)]
        curve.append((curve[-1][0] * 1.0001, curve[-1][1] + 1))
        return _template(template).render(
            mesh="\n".join(deck_mesh(body.kind, body.points, body.cells, element_sets, node_sets)),
            analysis=self.case.analysis,
            shell=body.kind == "quad8",
            walls=walls,
            material=material,
            strengths={"PLATING": material.yield_stress, "FRAMES": material.frame_yield_stress},
            curve=curve,
            held=sorted(supports.held),
            equations=supports.equations,
            faces=pressure_faces(body),
            thrust=end_thrust(body),
            load=self.load,
            modes=BUCKLING_MODES,
            **settings,
        )


@cache
def _template(name: str) -> Any:
    return environment("decks", number=deck_number, entries=deck_lines).get_template(name)


def buckling_waves(case: Case) -> list[int]:
    """Each wave number is a job of its own on half a wave: the few of overall buckling, and those about the
    shortest."""
    lobes = case.resolution.lobes
    stride = max(1, lobes // 10)
    return sorted(
        {
            *range(2, 7),
            *range(7, lobes, 3 * stride),
            *(max(2, lobes + step * stride) for step in range(-3, 3)),
        }
    )


def decks(case: Case) -> list[Deck]:
    hull, resolution = case.hull, case.resolution
    if hull.residual:
        raise InputError(
            'residual_stress: only the built-in solver takes it; remove it, or use solver = "builtin"'
        )
    # Modes below the reference load may be skipped, so that of a buckling step is kept well under the lowest.
    buckling, shell = case.analysis == "buckling", case.elements == "shell"
    load = (
        rough_capacity(hull, yielding=False) / 20
        if buckling
        else case.pressure or rough_capacity(hull)
    )
    # CalculiX misapplies the rotations of a plane of symmetry on a doubly curved shell,
    # and on a single strip of shells.
    if shell and any(hull.closed):
        return [
            Deck(
                case.analysis,
                case,
                imperfect_body(
                    hull, resolution, "shell", 2 * math.pi, divisions(hull, resolution, 2 * math.pi)
                ),
                load,
                1,
            )
        ]
    if buckling:
        count = max(2, round(4 * resolution.refinement))
        bodies = {
            waves: imperfect_body(
                hull, resolution, case.elements, math.pi / waves, max(count, 12 // waves)
            )
            for waves in buckling_waves(case)
        }
        return [Deck(f"waves{waves}", case, body, load, waves) for waves, body in bodies.items()]
    angle = symmetric_angle(hull, resolution)
    count = divisions(hull, resolution, angle)
    if shell and count == 1:
        angle, count = math.pi / 4, 4
    body = imperfect_body(
        hull, resolution, case.elements, angle, count, mirrored=has_mirror_plane(hull) and not shell
    )
    return [Deck(case.analysis, case, body, load)]
