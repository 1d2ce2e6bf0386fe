import math

import meshio
import numpy as np
import pytest
from samples import DIMPLE, DOME, OVAL, SMALL, TEES, case_of, document, template, write

import hullrel
from hullrel.meshing.section import mesh_section
from hullrel.meshing.session import load_gmsh
from hullrel.orchestrator.commands.results import mass_of
from hullrel.solvers.builtin.forms import Forms
from hullrel.solvers.sectors import imperfect_body

HULLS = {
    "tees": document(SMALL, OVAL),
    "outside bars": document(
        SMALL
        | {"frames": {"side": "outside", "spacing": 160, "web_height": 50, "web_thickness": 8}}
    ),
    "dome": document(DOME, DIMPLE),
    "whole": template("whole-hull"),
    "closed": document(
        {
            "segment": [
                {
                    "shape": "torisphere",
                    "crown_radius": 1100,
                    "knuckle_radius": 120,
                    "thickness": 9,
                },
                SMALL,
                DOME,
            ]
        }
    ),
}


RING = {"radius": 20, "thickness": 16, "width": 15}
CAP = {"shape": "plate", "thickness": 20, "joint": "fixed"}
EGG = [[0, 0, 2], [25, 58, 2], [80, 85, 2.5], [150, 62, 2], [190, 0, 1.5]]
HULLS["egg"] = document({"shape": "profile", "points": EGG})
# Shells cannot model these.
SOLIDS = HULLS | {
    "housing": document(
        {
            "segment": [
                CAP | {"opening": RING, "joint": "seated"},
                {"shape": "cone", "radius": 90, "end_radius": 70, "thickness": 14, "length": 150},
                CAP | {"end_thickness": 26},
            ]
        }
    ),
    "hatch": document(
        {"shape": "ellipsoid", "radius": 100, "height": 60, "thickness": 9, "opening": RING}
    ),
}


def body_of(source, elements, angle=2 * math.pi, count=24):
    _, case = case_of(source)
    return imperfect_body(case.hull, case.resolution, elements, angle, count)


@pytest.mark.parametrize("name", SOLIDS)
def test_the_section_has_the_hulls_volume(name):
    _, case = case_of(SOLIDS[name])
    volume = 2 * math.pi * Forms(mesh_section(case.hull, case.resolution)).volumes.sum()
    assert volume * 7850e-12 == pytest.approx(mass_of(hullrel.load(SOLIDS[name])), rel=2e-3)


@pytest.mark.parametrize("length", [760, 900])
def test_a_mirrored_section_is_half_whether_or_not_it_splits_a_frame(length):
    _, case = case_of(document(SMALL | {"length": length, "frames": TEES | {"side": "outside"}}))
    half, whole = (
        Forms(mesh_section(case.hull, case.resolution, mirrored=flag)) for flag in (True, False)
    )
    assert 2 * half.volumes.sum() == pytest.approx(whole.volumes.sum())
    assert 2 * half.pressure_load[: half.nodes].sum() == pytest.approx(
        whole.pressure_load[: whole.nodes].sum()
    )


@pytest.mark.parametrize("name", SOLIDS)
def test_bricks_are_right_handed(name):
    corners = (body := body_of(SOLIDS[name], "solid")).points[body.cells[:, :8]]
    axes = np.einsum(
        "an,cnx->cax", [[-1, 1, 1, -1] * 2, [-1, -1, 1, 1] * 2, [-1] * 4 + [1] * 4], corners
    )
    assert (np.linalg.det(axes) > 0).all()
    # Only on a seat do two points lie together.
    twins = len(body.sets.get("seats", [])) // 2
    assert len(np.unique(body.points.round(6), axis=0)) == len(body.points) - twins


@pytest.mark.parametrize("name", HULLS)
def test_shell_normals_point_to_the_sea_and_the_steel_is_all_there(name):
    body = body_of(HULLS[name], "shell", count=96)
    a, b, c, d = body.points[body.cells[:, :4]].transpose(1, 0, 2)
    areas, centres = np.cross(c - a, d - b) / 2, (a + b + c + d) / 4
    outward = centres - [0, 0, body.points[:, 2].mean()]
    assert (np.sum(areas * outward, axis=1)[body.part == 0] > 0).all()
    assert np.linalg.norm(areas, axis=1) @ body.thickness * 7850e-12 == pytest.approx(
        mass_of(hullrel.load(HULLS[name])), rel=0.01
    )


def test_the_overall_imperfection_is_a_half_sine_times_a_cosine():
    body = body_of(HULLS["tees"], "solid")
    r, z = body.section.nodes[body.node].T
    assert np.hypot(*body.points[:, :2].T) - r == pytest.approx(
        2 * np.sin(np.pi * z / 760) * np.cos(4 * body.theta), abs=1e-9
    )


def test_the_interframe_imperfection_alternates_and_leaves_the_frames():
    body = body_of(document(SMALL, {"kind": "interframe", "waves": 0, "amplitude": 1.5}), "solid")
    r, z = body.section.nodes[body.node].T
    moved = np.hypot(*body.points[:, :2].T) - r
    assert np.abs(moved[r < 596]).max() < 1e-9
    assert [moved[np.abs(z - middle).argmin()] for middle in (88, 280, 480, 672)] == pytest.approx(
        [1.5, -1.5, 1.5, -1.5]
    )


def test_a_tilt_turns_each_frame_about_its_toe():
    body = body_of(document(SMALL, {"kind": "tilt", "waves": 0, "angle": 3}), "solid")
    r, z = body.section.nodes[body.node].T
    assert body.points[:, 2] - z == pytest.approx(
        np.radians(3) * np.minimum(r - 596.5, 0), abs=1e-6
    )


@pytest.mark.parametrize("suffix", [".msh", ".vtu", ".xdmf", ".inp"])
@pytest.mark.parametrize(
    ("elements", "kind"), [("section", "quad9"), ("shell", "quad8"), ("solid", "hexahedron20")]
)
def test_every_format_is_written(cli, folder, suffix, elements, kind):
    facts = cli(
        "mesh",
        write(HULLS["tees"]),
        f"é hull{suffix}",
        "--elements",
        elements,
        "--sector",
        "--json",
    ).json
    if suffix == ".inp":
        fields = [
            line.split(",")
            for line in (folder / facts["file"]).read_text().splitlines()
            if line[0] != "*"
        ]
        assert max(len(field) for line in fields for field in line) <= 20
        assert max(len(list(filter(None, line))) for line in fields) <= 16
        return
    mesh = meshio.read(folder / facts["file"], "gmsh" if suffix == ".msh" else None)
    assert (len(mesh.points), len(mesh.cells_dict[kind])) == (facts["nodes"], facts["elements"])
    assert mesh.point_data["wetted"].any()


def test_gmsh_reads_the_bricks_with_their_groups_and_no_inverted_element(cli):
    cli("mesh", write(HULLS["tees"]), "hull.msh", "--elements", "solid")
    gmsh = load_gmsh()
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.open("hull.msh")
        assert {gmsh.model.getPhysicalName(*group) for group in gmsh.model.getPhysicalGroups()} == {
            "plating",
            "web",
            "flange",
        }
        assert (
            gmsh.model.mesh.getElementQualities(gmsh.model.mesh.getElements(3)[1][0], "minSJ").min()
            > 0.5
        )
    finally:
        gmsh.finalize()
