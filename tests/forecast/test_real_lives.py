"""Reconstructions of real lives, years ahead."""

import pytest

from orbitlife._elements.reader import read_elements
from orbitlife._elements.sets import ElementSets
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.pipeline import predict_histories
from orbitlife._time import parse_time, to_mjd

DELFI_C3, TIROS_2 = ("delfi-c3.tle.gz", "2023-11-14"), ("tiros-2.tle.gz", "2014-05-18")


@pytest.mark.parametrize(
    ("life", "years"),
    [(life, years) for life in (DELFI_C3, TIROS_2) for years in (1, 5, 10)] + [(TIROS_2, 25)],
    ids=str,
)
def test_five_years_of_history_give_the_lifetime(real_data, life, years):
    sets = read_elements([real_data / "lives" / life[0]]).sets
    years_left = (parse_time(life[1]) - to_mjd(sets["epoch"])) / 365.25
    known = ElementSets(sets[(years_left >= years) & (years_left <= years + 5)])
    options = Options(weather="observed", members=20, space_weather=real_data / "SW-All.csv")
    (row,) = predict_histories(known, [], None, options).rows()
    assert row["lifetime_years"] == pytest.approx(years, rel=0.15)
