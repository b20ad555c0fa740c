import json
import re

import pytest
from workflow_runs import ORBITLIFE, ROOT, SNAKEMAKE, rows, run

from orbitlife._workflow import sources


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["studie"], "expected study or catalogue"),
        (["study", "--elements", "a", "b"], "did not expect 'b'"),
        (["--elements", "absent"], "absent: no such file or folder"),
        (["--elements", "empty"], "empty: is empty"),
        (["--configfile", "typo.yaml"], "unknown key `study.metod`"),
        (["--out", "empty"], "--out takes a folder"),
    ],
)
def test_a_mistake_gets_one_message(tmp_path, arguments, message):
    (tmp_path / "empty").touch()
    (tmp_path / "typo.yaml").write_text("study: {metod: cowell}")
    said = run([*ORBITLIFE, "run", "--cores", 1, *arguments], tmp_path, succeeds=False).stderr
    (line,) = (line for line in said.splitlines() if not line.startswith("no element sets given"))
    assert line.startswith("error: ")
    assert message in line


def test_arguments_after_the_dashes_reach_snakemake(tmp_path):
    assert "simulate_catalogue" in run([*ORBITLIFE, "run", "--", "--dry-run"], tmp_path).stdout
    assert not (tmp_path / "results").exists()


def test_a_job_gets_one_thread_for_blas_and_numba(tmp_path, monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    (tmp_path / "Snakefile").write_text(
        f'include: "{ROOT}/rules/common.smk"\n'
        'rule probe:\n    output: "threads"\n'
        '    shell: "echo $OPENBLAS_NUM_THREADS $NUMBA_NUM_THREADS > {output}"\n'
    )
    run([*SNAKEMAKE, "--cores", 16], tmp_path)
    assert (tmp_path / "threads").read_text() == "1 1\n"


def test_every_rule_declares_what_a_cluster_needs():
    text = "".join(path.read_text("utf-8") for path in (ROOT / "rules").glob("*.smk"))
    jobs = [block for block in re.split(r"^(?:rule|checkpoint) ", text, flags=re.M)[1:] if "output:" in block]
    assert len(jobs) >= 10
    for block in jobs:
        assert all(key in block for key in ("log:", "threads:", "mem_mb=", "runtime=")), block.split(":")[0]


def test_a_jobs_digest_follows_only_the_code_that_it_imports(tmp_path, monkeypatch):
    (tmp_path / "orbitlife").mkdir()
    (tmp_path / "script.py").write_text("from orbitlife import near\n")
    (tmp_path / "orbitlife/near.py").write_text("def late():\n    from orbitlife.far import X\n")
    monkeypatch.setattr(sources, "_SOURCE_ROOT", tmp_path)

    def digest_with(name, text):
        (tmp_path / "orbitlife" / name).write_text(text)
        sources._source.cache_clear()
        sources._imported_files.cache_clear()
        return sources.code_digest(tmp_path / "script.py")

    assert (
        digest_with("far.py", "X = 1") == digest_with("unused.py", "Y = 1") != digest_with("far.py", "X = 2")
    )


def test_a_cut_down_study_on_real_sets(real_data, tmp_path):
    ids = [22824, 25398, 27844, 27848, 35932, 35933, 41458, 41459, 41460]
    config = {
        "elements": [str(real_data / f"study/{key}.tle.gz") for key in ids],
        "space_weather": str(real_data / "SW-All.csv"),
        "study": {"method": "averaged"},
    }
    (tmp_path / "settings.json").write_text(json.dumps(config))
    run([*ORBITLIFE, "run", "study", "--configfile", "settings.json", "--cores", 2], tmp_path)
    children = [row for row in rows(tmp_path / "results/betas.csv") if row["wave"] != "0"]
    assert len({row["norad_id"] for row in children}) >= 4
    # A 1U CubeSat of 0.8 to 1.3 kg shows 0.01 m² face on and up to 0.02 m² with antennas, at a C_D of 2 to 3.
    assert all(0.015 < float(row["beta_m2_kg"]) < 0.075 for row in children)
    summary = {(row["group"], row["scenario"]): row for row in rows(tmp_path / "results/summary.csv")}
    assert len(summary) == 5 * 7
    assert int(summary["in_orbit_2", "langmuir"]["objects"]) >= 2
    assert int(summary["reentry_1", "langmuir"]["objects"]) == 2
    assert summary["reentry_1", "estimated"]["thesis_improvement_percent"] == "44.23"
    reasons = {row["norad_id"]: row["reason"] for row in rows(tmp_path / "results/left_out.csv")}
    assert "no element sets" in reasons["27842"]
