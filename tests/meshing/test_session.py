import subprocess
import sys

import numpy as np
import pytest
from samples import SMALL, case_of, document

from hullrel.meshing.section import mesh_section
from hullrel.meshing.session import load_gmsh

WRITE_TO_A_CLOSED_PIPE = """
import os, threading
from hullrel.meshing.session import session

def borrow():
    with session():
        pass

borrow()
thread = threading.Thread(target=borrow)
thread.start()
thread.join()
reader, writer = os.pipe()
os.close(reader)
try:
    os.write(writer, b"x")
except BrokenPipeError:
    print("raised")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGPIPE")
def test_a_closed_pipe_still_raises_after_meshing_in_any_thread():
    finished = subprocess.run([sys.executable, "-c", WRITE_TO_A_CLOSED_PIPE], capture_output=True)
    assert (finished.returncode, finished.stdout) == (0, b"raised\n")


def test_a_callers_own_gmsh_is_left_as_it_was_and_does_not_change_the_mesh():
    _, case = case_of(document(SMALL))
    alone = mesh_section(case.hull, case.resolution)
    gmsh = load_gmsh()
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.model.add("mine")
        gmsh.model.geo.addPoint(1, 2, 3)
        gmsh.model.geo.synchronize()
        gmsh.model.add("another")
        gmsh.model.setCurrent("mine")
        gmsh.option.setNumber("Mesh.SecondOrderIncomplete", 1)
        models = gmsh.model.list()
        beside = mesh_section(case.hull, case.resolution)
        assert gmsh.isInitialized()
        assert (gmsh.model.list(), gmsh.model.getCurrent()) == (models, "mine")
        assert gmsh.model.getEntities() == [(0, 1)]
        assert gmsh.option.getNumber("Mesh.SecondOrderIncomplete") == 1
    finally:
        gmsh.finalize()
    assert np.array_equal(beside.nodes, alone.nodes)
