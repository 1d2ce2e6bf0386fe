"""What a reader can move, in a real browser."""

import math
import re

import pytest
from samples import DIMPLE, DOME, document, lognormal

import hullrel
from hullrel.report.view.depth import Checked, beta_at

WEBGL = True
HOSTILE = "</script><script>document.title = 'x'</script>"


def test_the_hull_turns_and_is_cut_magnified_coloured_and_printed(folder, opened):
    result = hullrel.solve(document(DOME, DIMPLE, analysis={"refinement": 0.5}), jobs=1)
    with opened(result.report, width=500) as page:

        def scene(path):
            return page.evaluate(f"document.getElementById('hull-scene').{path}")

        assert page.is_visible("#hull-scene canvas")
        strain = max(scene("data[0].intensity")) / 100
        assert strain == pytest.approx(max(result.outcome.path)[2], rel=0.03)

        faces, pole = scene("data[0].i.length"), min(scene("data[0].x"))
        page.fill("#hull-cut", "270")
        assert scene("data[0].i.length") < faces / 2
        page.fill("#hull-magnify", "0")
        assert min(scene("data[0].x")) < pole
        page.select_option("#hull-colour", "movement")
        assert scene("data[0].colorbar.title.text") == "movement [mm]"

        eye = scene("layout.scene.camera.eye")
        page.hover("#hull-scene")
        page.mouse.down()
        page.hover("#hull-scene", position={"x": 60, "y": 100})
        page.mouse.up()
        assert scene("layout.scene.camera.eye") != eye

        page.emulate_media(media="print")
        assert page.is_visible("#hull-control img")
        assert not page.is_visible("#hull-scene")
        assert not page.is_visible("#hull-cut")


def test_the_slider_reads_the_exact_beta_and_a_name_stays_text(folder, opened):
    state = {"name": HOSTILE, "formula": "4", "model_factor": lognormal(1, 0.1)}
    result = hullrel.run(document(DOME, load={"depth": 250}, limit_state=[state]))
    spread = math.sqrt(math.log(1.01))
    with opened(result.report) as page:
        assert page.inner_text("#depth-value") == "250 m"
        markers = []
        for stop in ("3", "30", "55"):
            page.fill("#depth-slider", stop)
            pressure = float(page.inner_text("#depth-value").split()[0]) * 1025 * 9.80665e-6
            reading = page.inner_text("#depth-readings")
            beta = float(re.search(r"beta (-?[\d.]+)", reading)[1])
            assert beta == pytest.approx(math.log(4 / pressure) / spread - spread / 2, abs=0.04)
            markers.append(page.locator("#depth-marker").bounding_box()["x"])
        assert markers == sorted(set(markers))
        assert HOSTILE in reading
        assert page.title() != "x"


def test_no_beta_is_read_beside_a_point_that_has_none():
    curve = [Checked(100, 1, None), Checked(200, 2, 4.0), Checked(800, 8, 2.0)]
    assert beta_at(curve, 400) == (pytest.approx(3.0), True)
    assert beta_at(curve, 200) == (4.0, False)
    assert [beta_at(curve, depth)[0] for depth in (50, 100, 199, 801)] == [None] * 4
