import pytest

from hullrel.meshing.resolution import Resolution


@pytest.mark.parametrize("harmonics", [8, 9, 12, 16, 17, 20, 33, 48])
def test_the_coarser_model_has_a_shorter_series_once_both_fill_their_lanes(harmonics):
    """Or else the error estimate would be blind to the series' length."""
    fine = Resolution(along=(10,), web=3, flange=1, lobes=12, harmonics=harmonics)
    assert fine.coarser().terms < fine.terms
    assert harmonics <= fine.terms < harmonics + 8
