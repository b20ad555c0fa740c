"""The workflow's target `assessment`."""

from workflow_runs import ORBITLIFE, log_times, rows, run

DESIGNS = "name,altitude_km,ltan,epoch,shape,rules\n../{a},400,6:00,2020-01-01,3U,fcc\n"


def test_each_design_has_a_job_and_a_new_row_reruns_no_other(tmp_path):
    (tmp_path / "config.yaml").write_text("assessment: {missions: designs.csv, members: 4, quick: true}")
    command = [*ORBITLIFE, "run", "assessment", "--configfile", "config.yaml", "--out", "out", "--cores", 1]

    def jobs_after(designs):
        (tmp_path / "designs.csv").write_text(designs)
        run(command, tmp_path)
        return {
            job: time for job, time in log_times(tmp_path / "out").items() if job.startswith("assess_design")
        }

    first = jobs_after(DESIGNS)
    second = jobs_after(DESIGNS + "bad,,6:00,2020-01-01,3U,fcc\n")
    assert (len(first), len(second)) == (1, 2) and first.items() < second.items()
    table = rows(tmp_path / "out/results/assessment.csv")
    assert [(row["mission"], row["verdict"], row["status"]) for row in table] == [
        ("../{a}", "reached", "ok"),
        ("bad", "", "failed"),
    ]
    assert (tmp_path / "out/results/assessment.html").read_text("utf-8").count("<article") == 2
