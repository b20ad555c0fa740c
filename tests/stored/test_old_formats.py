"""Files as each released format wrote them, with made-up numbers. Never remake them."""

from pathlib import Path

import numpy as np

from orbitlife._formats.calibration import read_calibration


def test_a_calibration_of_format_1_opens_whole():
    calibration = read_calibration(Path(__file__).parent / "calibration-format-1.nc")
    assert calibration.correction.mjd.tolist() == [56700, 56702, 56704]
    assert calibration.correction.altitude_km.tolist() == [200, 800]
    assert calibration.correction.ln_factor.tolist() == [[0.1, 0.2], [0.3, 0.4], [0.5, 0.6]]
    np.testing.assert_array_equal(calibration.correction.plane.ravel(), np.arange(25) / 1000)
    assert (calibration.correction_sd == 0.02).all()
    assert calibration.objects.tolist() == [(70001, 0.021, 0.01, 0.03, 20, 1, 56700, 56704)]
    assert calibration.spheres.tolist() == [(70002, 0.2, 1.05, 0.01, "used")]
    assert (calibration.ln_scale, calibration.density_model) == (0.35, "nrlmsise00")
