"""Crossings of a height, shifts since an earlier result, and the chart of several objects."""

import json

import numpy as np
import pytest
from histories import history, saved
from matplotlib.image import imread
from typer.testing import CliRunner

import orbitlife
from orbitlife import InputError, Options, Orbit
from orbitlife._cli.main import app
from orbitlife._forecast import pipeline
from orbitlife._forecast.results.comparison import Earlier, add_shifts, read_earlier

PLACE = {"inclination_deg": 51.6, "epoch": "2020-01-01"}
ENDINGS = ("_p05", "", "_p95")


def forecast(orbit, heights_km, **options):
    options = Options(**{"members": 40} | options)
    return orbitlife.predict(orbit, beta_m2_kg=0.02, crossing_km=heights_km, options=options).isel(object=0)


def test_a_crossing_is_where_a_flight_to_that_height_ends_and_counts_every_member(monkeypatch):
    monkeypatch.setattr(pipeline, "_TRACKS_KEPT", 1)
    orbit = Orbit(altitude_km=400, **PLACE)
    crossed, ended = forecast(orbit, 200), forecast(orbit, [], end_altitude_km=200)
    for ending in ENDINGS:
        found, expected = crossed[f"crossing_200_km{ending}"], ended[f"reentry{ending}"]
        assert float((found - ended.epoch) / (expected - ended.epoch)) == pytest.approx(1, abs=0.01)


def test_a_height_that_is_passed_already_or_not_in_time_has_no_date():
    found = forecast(Orbit(altitude_km=450, **PLACE), [500, 449.5, 300], horizon_years=0.5)
    assert [bool(found[f"crossing_{km}_km"].isnull()) for km in (500, 449.5, 300)] == [True, False, True]
    assert "it starts below 500 km" in found.note.item()
    with pytest.raises(InputError, match="above the end altitude"):
        forecast(Orbit(altitude_km=450, **PLACE), 50)


def test_an_eccentric_orbit_crosses_with_its_perigee():
    found = forecast(Orbit.between(250, 900, **PLACE), [400, 200])
    assert found.crossing_400_km.isnull() and found.epoch < found.crossing_200_km < found.reentry


@pytest.mark.parametrize(
    "text",
    [
        '[{"norad_id": 7, "reentry": "2030-03-14T06:00:00Z"}, {"norad_id": 8, "reentry": null}]',
        "\ufeffMy fleet\r\nNORAD_ID;Reentry;beta\r\n7;14.03.2030 06:00;0,02\r\n8;;\r\n;;\r\n",
        "norad_id,reentry\n7.0,3/14/2030 6:00\n8,\n",
    ],
)
def test_an_earlier_result_is_read_as_saved(tmp_path, text):
    (tmp_path / "old").write_text(text, "utf-8")
    assert read_earlier(tmp_path / "old") == [(7, "", 62574.25), (8, "", None)]


def test_objects_are_matched_by_number_then_by_name_and_none_vanishes(caplog):
    now = [(1, "renamed"), (2, "b"), (2, "a"), (3, "new"), (None, None)]
    rows = [
        {"norad_id": key, "name": name, "reentry": "2030-03-14T00:00:00Z", "note": None} for key, name in now
    ]
    then = [(1, "old"), (2, "a"), (2, "b"), (4, "gone"), (None, "")]
    add_shifts(rows, [Earlier(*each, 62574 - days) for days, each in enumerate(then)])
    assert [row["shift_days"] for row in rows] == [0, 2, 1, None, 4]
    assert rows[3]["note"] == "it is not in the earlier result"
    assert caplog.messages == ["in the earlier result, but missing from this one: 4 gone"]


def test_python_compares_with_an_earlier_dataset():
    orbit, options = Orbit(altitude_km=350, **PLACE), Options(members=4)
    earlier = orbitlife.predict(orbit, beta_m2_kg=[0.02, 0.03], options=options)
    found = orbitlife.predict(orbit, beta_m2_kg=[0.01, 0.03], compare=earlier, options=options)
    assert np.sign(found.shift_days).values.tolist() == [1, 0]
    assert (found.previous_reentry.values == earlier.reentry.values).all()


def test_one_command_serves_every_week(tmp_path):
    sets = [history(days=30, altitude_km=km, norad_id=70000 + km)[0] for km in (380, 420)]
    path, result, chart = (
        saved(tmp_path / "sets.tle", np.concatenate(sets)),
        tmp_path / "a.json",
        tmp_path / "a.png",
    )

    def predict(*flags):
        common = [
            path,
            "--norad",
            "70380,70420,5",
            "--members",
            4,
            "--crossing",
            "400km",
            "--compare",
            result,
        ]
        return (
            CliRunner().invoke(app, ["predict", *map(str, [*common, *flags])], catch_exceptions=False).stdout
        )

    predict("--output", result, "--beta", 0.04)
    first = json.loads(result.read_text())
    table = predict()
    assert all(words in table for words in ("below 400 km", "already", "shift (days)"))
    with pytest.raises(InputError, match="--compare cannot read"):
        predict("--output", result, "--format", "table")
    predict("--output", result, "--plot", chart)
    rows = json.loads(result.read_text())
    assert [row["previous_reentry"] for row in rows] == [row["reentry"] for row in first]
    assert [row["crossing_400_km"] is None for row in rows] == [True, True, False]
    assert rows[0]["shift_days"] is None and rows[2]["shift_days"] > 0
    assert imread(chart).shape[0] < 500
