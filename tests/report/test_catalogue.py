import numpy as np
import pandas as pd
import pytest
from browser import column, opened

from orbitlife._ballistic.calibration import FITTED_DTYPE, Calibration
from orbitlife._ballistic.spheres import check_spheres
from orbitlife._environment.correction import DensityCorrection
from orbitlife._files.tables import write_csv
from orbitlife._forecast.results.rows import FIELDS
from orbitlife._formats.calibration import write_calibration
from orbitlife._report.catalogue import catalogue_report
from orbitlife._report.catalogue_plots import density_maps
from orbitlife._report.catalogue_results import read_catalogue, with_review
from orbitlife._report.page import write_report

AWKWARD_NAMES = ["<script>", "</script><b>bold</b><!--", "=1+1", r"$\frac$ & 天宫"]
# Only the first two count: the third's object is not fitted, and the fourth spans a gap.
FALLS = np.array(
    [(0, 60004, 60011, 300), (0, 60030, 60057, 500), (7, 60000, 60020, 500), (0, 60000, 60057, 300)],
    [("norad_id", "i8"), ("start_mjd", "f8"), ("end_mjd", "f8"), ("altitude_km", "f8")],
)


def report_of(folder, rows, fitted_spheres, review=None):
    spheres, ln_scale = check_spheres({1: 0.01, 2: 0.01, 3: 0.1, 4: 0.01}, fitted_spheres)
    ln_factor = np.linspace(-0.2, 0.3, 60).reshape(20, 3)
    correction = DensityCorrection(60000.0, 3.0, np.array([200.0, 400.0, 800.0]), ln_factor)
    calibration = Calibration(
        correction, np.full((20, 3), 0.05), np.zeros(2, FITTED_DTYPE), spheres, ln_scale, "nrlmsise00"
    )
    paths = [folder / name for name in ("catalogue.csv", "spheres.csv", "calibration.nc")]
    write_csv(
        paths[0],
        [*FIELDS, "object_type", "last_set"],
        (row | {"as_of": "2024-01-01T00:00:00Z"} for row in rows),
    )
    write_csv(paths[1], ["norad_id", "name"], [(3, "<script>")])
    write_calibration(calibration, paths[2])
    catalogue = read_catalogue(*paths, [FALLS], simulated=False)
    report = catalogue_report(with_review(catalogue, *review) if review else catalogue)
    write_report(report, folder / "report.html", folder / "figures")
    return folder / "report.html"


@pytest.fixture(scope="module")
def large_report(tmp_path_factory):
    """Object N is down N days after 2024-01-01, with β = N / 10,000. 5 has neither, and 9 manoeuvres."""
    rows = []
    for norad_id in range(1, 40_001):
        day = np.datetime64("2024-01-01") + norad_id
        name = AWKWARD_NAMES[norad_id - 1] if norad_id <= len(AWKWARD_NAMES) else f"SAT {norad_id}"
        row = {"norad_id": norad_id, "name": name, "status": "no_sets"}
        if norad_id != 5:
            row |= {"status": "manoeuvring" if norad_id == 9 else "ok", "beta_m2_kg": norad_id / 1e4}
            row |= {"reentry": day, "reentry_p05": day - 1, "reentry_p95": day + 1}
            row |= {"last_set": "2023-12-31T18:00:00Z", "probability_5_years": float(norad_id < 1826)}
            if norad_id == 10:
                row["last_set"] = "2022-01-01T00:00:00Z"
            row["object_type"] = "debris" if norad_id % 1000 else "payload"
        rows.append(row)
    fitted = dict.fromkeys([1, 2, 3], (np.log(0.01), 0.02))
    return report_of(tmp_path_factory.mktemp("report"), rows, fitted)


def test_40000_rows_are_searched_sorted_and_paged_and_names_stay_text(large_report):
    with opened(large_report) as page:
        objects = page.locator("#objects")
        assert column(objects, "Name")[:4] == AWKWARD_NAMES
        assert "The first is <script>, about 2024-01-02." in page.inner_text(".answer")
        assert "disagrees with the decay: <script>." in page.inner_text("#spheres")
        assert page.locator("b").count() == 0
        assert page.locator("img").count() == 5

        assert objects.locator("output").inner_text() == "1–25 of 40,000"
        assert objects.locator("tbody tr").count() == 25
        objects.get_by_text("Next").click()
        assert column(objects, "NORAD id")[0] == "26"

        for order in (["1", "2", "3", "4", "6"], ["40000", "39999", "39998", "39997", "39996"]):
            objects.get_by_role("button", name="β (m²/kg)").click()
            assert column(objects, "NORAD id")[:5] == order
        assert column(objects, "β (m²/kg)")[0] == "4.00"

        search = objects.get_by_role("searchbox")
        search.fill("sat 3999")
        assert column(objects, "NORAD id")[-4:] == ["33999", "23999", "13999", "3999"]
        objects.get_by_role("button", name="Name").click()
        assert column(objects, "Name")[:2] == ["SAT 3999", "SAT 13999"]
        search.fill("<SCRIPT>")
        assert column(objects, "NORAD id") == ["1"]
        search.fill("no such thing")
        assert objects.locator("output").inner_text() == "No row matches"


def test_lives_and_ages_have_sensible_units_and_rows_are_filtered(large_report):
    with opened(large_report, width=1280) as page:
        objects = page.locator("#objects")
        assert column(objects, "Age of last\u00a0set")[0] == "6\u00a0h"
        assert column(objects, "Time left")[:3] == ["24\u00a0h", "2.0\u00a0d", "3.0\u00a0d"]
        objects.get_by_label("Type", exact=True).select_option("payload")
        assert column(objects, "Time left")[:2] == ["2.7\u00a0yr", "5.5\u00a0yr"]
        assert column(objects, "Down in 5\u00a0yr")[:2] == ["100\u00a0%", "0\u00a0%"]
        objects.get_by_label("Type", exact=True).select_option("debris")
        objects.get_by_label("Status", exact=True).select_option("manoeuvring")
        assert column(objects, "NORAD id") == ["9"]
        beta = objects.get_by_role("button", name="β (m²/kg)").bounding_box()
        assert beta["x"] + beta["width"] < 640
        assert page.locator("#density img").first.bounding_box()["width"] > 1000


def test_changes_and_outcomes_count_the_object_that_outlived_its_forecast(tmp_path):
    made, now = 60290.0, 60310.0
    forecasts = [
        # Id, when made, median, status. Every interval is two days to either side.
        *((key, made, made + 10, "ok") for key in (1, 2, 3)),
        (4, made, made + 1000, "ok"),
        (5, made, made + 1000, "ok"),
        (1, now, np.nan, "reentered"),
        (3, now, now + 50, "ok"),
        (4, now, made + 1020, "ok"),
        (6, now, now + 70, "bstar_only"),
    ]
    record = pd.DataFrame(forecasts, columns=["norad_id", "made_mjd", "median_mjd", "status"])
    record = record.assign(early_mjd=record.median_mjd - 2, late_mjd=record.median_mjd + 2)
    decays_mjd = pd.Series({1: made + 11, 2: made + 5, 3: np.nan, 7: now})
    rows = [{"norad_id": key, "status": "ok"} for key in range(1, 7)]
    with opened(report_of(tmp_path, rows, {}, ([record[:4], record[4:]], decays_mjd, now))) as page:
        changes = page.locator("#changes")
        listed = dict(zip(column(changes, "NORAD id"), column(changes, "Change"), strict=True))
        assert listed == {"3": "later", "6": "new object", "1": "came down", "4": "steady"}
        assert column(changes, "Moved by")[list(listed).index("4")] == "20\u00a0d"
        assert column(page.locator("#outcomes"), "Inside the interval") == ["33\u00a0%"]
        assert column(page.locator("#due"), "Verdict") == ["inside", "sooner", "not listed"]


def test_the_page_leads_with_the_coming_year(large_report):
    html = large_report.read_text("utf-8")
    assert "within a year of 2024-01-01: 362 objects" in html
    assert "Not counted: 1 more" in html
    assert "Left out: 1 whose last set is over 45 days old" in html
    assert "is a reconstruction" not in html
    assert "40,000 objects, 39,999 with a\u00a0β" in html
    assert "Of 4 listed spheres, the fit has data on 3 and uses 2." in html
    assert "<b>" not in html
    assert "Simulated" not in html and "Space-Track.org" in html


def test_the_correction_is_drawn_only_where_objects_fell(large_report):
    paths = [large_report.with_name(name) for name in ("catalogue.csv", "spheres.csv", "calibration.nc")]
    drawn = ~next(density_maps(read_catalogue(*paths, [FALLS], simulated=False))).images[0].get_array().mask
    assert np.flatnonzero(drawn[0]).tolist() == [1, 2, 3]
    assert np.flatnonzero(drawn[-1]).tolist() == list(range(10, 19))


def test_a_reconstruction_without_spheres_or_reentries_says_so(tmp_path):
    row = {"norad_id": 9, "status": "likely_down", "kind": "reconstruction", "reentry": "2023-12-31"}
    html = report_of(tmp_path, [row], {}).read_text("utf-8")
    assert "For 1 object likely down by then, the date is a reconstruction" in html
    assert "No sphere could set the scale" in html
    assert "0 objects with a median date" in html
