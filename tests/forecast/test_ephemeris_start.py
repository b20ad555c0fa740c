"""An OEM as the start of a forecast, and the units and frames of it and of an OPM."""

import numpy as np
import pytest

from orbitlife import InputError
from orbitlife._elements.reader import read_elements
from orbitlife._forecast.state.from_message import message_state
from orbitlife._formats.trajectory import Ephemeris, write_oem

KEYS = ("EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
EARLY = "2024-03-01T00:00:00 0 6900 0 -4.7 0 5.97"
LAST = "2024-03-02T00:00:00 6800 0 0 0 4.75 6.01"
META = "OBJECT_NAME = SAT\nCENTER_NAME = EARTH\nREF_FRAME = GCRF\nTIME_SYSTEM = UTC\n"
STATE = "".join(f"{key} = {value}\n" for key, value in zip(KEYS, LAST.split(), strict=True))
OPM = f"CCSDS_OPM_VERS = 2.0\n{META}{STATE}"
COVARIANCE = "COVARIANCE_START\nEPOCH = 2024-03-05T00:00:00\n1e-3\n1e-4 1e-3\nCOVARIANCE_STOP\n"


def oem(*segments):
    return "CCSDS_OEM_VERS = 2.0\n" + "".join(f"META_START\n{META}META_STOP\n{each}\n" for each in segments)


def tags(pairs):
    return "".join(f"<{key}>{value}</{key}>" for key, value in pairs)


def xml(*states):
    vectors = tags(("stateVector", tags(zip(KEYS, each.split(), strict=False))) for each in states)
    covariance = "<covarianceMatrix><EPOCH>2024-03-05T00:00:00</EPOCH></covarianceMatrix>"
    meta = tags(line.split(" = ") for line in META.splitlines())
    return f"<oem><segment><metadata>{meta}</metadata><data>{vectors}{covariance}</data></segment></oem>"


@pytest.fixture
def read(tmp_path):
    def state(text):
        (tmp_path / "state").write_text(text)
        (only,) = read_elements([tmp_path / "state"], with_states=True).states
        return only

    return state


FORMS = {
    "plain": oem(f"COMMENT a = b\n{EARLY}\n\n{LAST}"),
    "no line end": oem(LAST).rstrip(),
    "segments": oem(f"{EARLY}\n{COVARIANCE}", f"{LAST} 1e-3 0 0\n{COVARIANCE}"),
    "segments out of order": oem(LAST, EARLY),
    "a burn between segments": oem(LAST.replace("4.75", "4.70"), LAST),
    "long": oem(f"{EARLY}{' ' * 1000}\n" * 9000 + LAST),
    "xml": xml(EARLY, LAST),
    "xml in metres": xml(LAST).replace("<X>6800", '<X units="m">6800000'),
    "opm in metres": OPM.replace("6800", "6800000 [m]").replace("4.75", "4750 [m/s]"),
    "the frame's own epoch": OPM + "REF_FRAME_EPOCH = 2000-01-01T12:00:00\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_last_state(read, form):
    state = read(FORMS[form])
    assert (state.name, state.mjd, state.frame) == ("SAT", 60371, "celestial")
    assert state.state_m == pytest.approx((6.8e6, 0, 0, 0, 4750, 6010))


def test_a_written_ephemeris_is_read_back(read, tmp_path):
    states_m = np.array([[0, 6.9e6, 0, -4700, 0, 5970], [6.8e6, 0, 0, 0, 4750, 6010]])
    write_oem(Ephemeris(np.array([60370.0, 60371.0]), states_m, "flown"), tmp_path / "out.oem")
    start = message_state(read((tmp_path / "out.oem").read_text()), None, None)
    assert start.status == "no_beta" and start.start == message_state(read(OPM), None, None).start


def test_the_body_is_read_in_its_units(read):
    state = read(OPM + "MASS = 1.5 [t]\nDRAG_AREA = 300 [cm**2]\nDRAG_COEFF = 2.3\n")
    assert (state.mass_kg, state.drag_area_m2, state.cd) == pytest.approx((1500, 0.03, 2.3))


def test_a_frame_of_another_date_is_turned(read):
    frozen = read(OPM.replace("GCRF", "MOD") + "REF_FRAME_EPOCH = 2000-01-01T12:00:00\n")
    turned, truth = (message_state(each, None, None).start for each in (frozen, read(OPM)))
    assert turned.inclination_rad == pytest.approx(truth.inclination_rad, abs=1e-4)
    assert turned.raan_rad == pytest.approx(truth.raan_rad, abs=2e-4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (OPM + "MASS = 3 [slug]\n", "MASS is in 'slug'"),
        (OPM.replace("GCRF", "ITRF") + "REF_FRAME_EPOCH = 2024-03-01T00:00:00\n", "REF_FRAME_EPOCH"),
        (OPM + "REF_FRAME_EPOCH = 1950-01-01T00:00:00\n", "REF_FRAME_EPOCH"),
        (oem(f"{EARLY}\n{LAST[:-5]}"), "line 9: .*6 or 9 numbers"),
        (oem(LAST)[:-3], "cut short"),
        (oem(LAST, ""), "has no EPOCH"),
        (xml(EARLY, LAST[:-5]), "the OEM has no Z_DOT"),
    ],
)
def test_what_cannot_be_read_is_refused(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)
