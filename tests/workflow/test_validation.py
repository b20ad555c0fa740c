import csv
import json

from command_line import run
from long_histories import save_catalogue


def test_the_target_writes_its_tables_and_page_from_held_out_climatologies(tmp_path):
    sets, bodies = save_catalogue(tmp_path)
    validation = {"starts": ["2009-01-20"], "objects": 10, "members": 8, "split": None, "leads_days": 365}
    (tmp_path / "config.json").write_text(json.dumps({"satcat": str(bodies), "validation": validation}))
    run(
        "run",
        "validation",
        "--elements",
        sets,
        "--configfile",
        tmp_path / "config.json",
        "--out",
        tmp_path,
        "--cores",
        2,
    )
    results = tmp_path / "results/validation"
    whole, *folds = (
        json.loads((results / f"climatologies/all-{fold}.json").read_text()) for fold in ("none", 0, 1)
    )
    assert sum(each["objects"] for each in folds) == whole["objects"]
    rows = [row for row in csv.DictReader((results / "years.csv").open()) if row["kind"] == "reconstruction"]
    assert {row["method"] for row in rows} == {"own_history", "mass_area"}
    assert all(float(row["median_error_percent"]) < 8 for row in rows)
    tables = (results / "accuracy.md").read_text("utf-8")
    assert "| Years ahead, from the history |" in tables and "| 365 days ahead, from the history |" in tables
    assert (results / "report.html").read_text().count("<img") == 4
