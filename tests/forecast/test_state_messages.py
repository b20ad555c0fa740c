"""An OPM as the start of a forecast. SGP4 and ERFA make the states, so the element set is the truth."""

import erfa
import numpy as np
import pytest
from histories import history

from orbitlife import InputError, Options
from orbitlife._elements.reader import read_elements
from orbitlife._forecast.pipeline import predict_histories
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.sgp4_orbit import sgp4_states
from orbitlife._time import MJD_ZERO_JD, to_mjd

KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")


@pytest.fixture(scope="module")
def sets():
    return history(days=0.5, altitude_km=350)[0]


def message(sets, frame="TEME", **changes):
    mjd = to_mjd(sets["epoch"])
    position, velocity = sgp4_states(sets, mjd).reshape(2, 3) / 1e3
    if frame != "TEME":
        turn = erfa.rz(erfa.gmst82(MJD_ZERO_JD, mjd[0]), np.eye(3))
        if frame == "EME2000":
            turn = erfa.c2t06a(MJD_ZERO_JD, mjd[0], MJD_ZERO_JD, mjd[0], 0, 0).T @ turn
        else:
            velocity = velocity - np.cross([0, 0, 7.292115e-5], position)
        position, velocity = turn @ position, turn @ velocity
    fields = {"OBJECT_NAME": "NEWSAT", "CENTER_NAME": "EARTH", "REF_FRAME": frame, "TIME_SYSTEM": "UTC"}
    fields |= {"EPOCH": str(sets["epoch"][0]), **dict(zip(KEYS, [*position, *velocity], strict=True))}
    fields |= {"MASS": 4, "DRAG_AREA": 0.04, "DRAG_COEFF": 2.4} | changes
    return {key: value for key, value in fields.items() if value is not None}


def as_kvn(fields):
    lines = (f"{key} = {value}{' [km]' * (key in KEYS[:3])}\n" for key, value in fields.items())
    return "CCSDS_OPM_VERS = 2.0\nCOMMENT a = b\n" + "".join(lines)


def as_xml(fields):
    tags = "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())
    return f'<opm id="CCSDS_OPM_VERS" version="2.0"><body><segment>{tags}</segment></body></opm>'


@pytest.fixture
def forecast(tmp_path):
    def of(text, beta=None):
        (tmp_path / "state").write_text(text)
        elements = read_elements([tmp_path / "state"], with_states=True)
        return predict_histories(elements, [], beta, Options(members=4)).rows()[0]

    return of


@pytest.mark.parametrize(("frame", "form"), [("TEME", as_kvn), ("EME2000", as_xml), ("ITRF-97", as_kvn)])
def test_a_state_starts_on_its_mean_orbit(sets, forecast, frame, form):
    row, truth = forecast(form(message(sets, frame))), MeanElements.from_sets(sets[0])
    assert (row["status"], row["name"], row["beta_source"]) == ("ok", "NEWSAT", "opm")
    assert row["beta_m2_kg"] == pytest.approx(0.024)
    assert row["altitude_km"] == pytest.approx(truth.altitude_km, abs=0.1)
    assert row["eccentricity"] == pytest.approx(truth.eccentricity, abs=5e-5)
    assert (row["inclination_deg"], row["raan_deg"]) == pytest.approx(np.degrees([1.2, 0.5]), abs=0.005)
    assert row["reentry"] > row["epoch"]


def test_without_a_body_it_needs_a_beta(sets, forecast):
    text = as_kvn(message(sets, DRAG_AREA=None))
    assert [forecast(text, beta)["status"] for beta in (None, 0.02)] == ["no_beta", "ok"]


def test_planned_burns_show_in_the_status(sets, forecast):
    burn = "MAN_EPOCH_IGNITION = 2014-03-01T00:00:00\n"
    assert forecast(as_kvn(message(sets)) + 2 * burn)["status"] == "manoeuvring"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"X": 6.7e6}, "in km and km/s"),
        ({"Z_DOT": None}, "has no Z_DOT"),
        ({"REF_FRAME": "RTN"}, "REF_FRAME is 'RTN'"),
        ({"CENTER_NAME": "MOON"}, "only EARTH"),
        ({"TIME_SYSTEM": "MET"}, "TIME_SYSTEM is 'MET'"),
    ],
)
def test_a_faulty_message_is_refused(sets, forecast, changes, words):
    with pytest.raises(InputError, match=f"line 1: .*{words}"):
        forecast(as_kvn(message(sets, **changes)))


def test_a_caller_that_wants_sets_is_told_what_it_got(sets, tmp_path):
    (tmp_path / "state").write_text(as_kvn(message(sets)))
    with pytest.raises(InputError, match="is an OPM"):
        read_elements([tmp_path / "state"])
