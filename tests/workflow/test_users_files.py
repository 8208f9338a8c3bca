"""The workflow stops rather than replace a file of the user's."""

import pytest

from running import Project
from sipva.provenance import checksums


@pytest.mark.parametrize(
    ("table", "times", "message"),
    [
        ("results/targets.csv", "~/times.txt", "targets.csv is an input"),
        ("mine.csv", "~/results/targets/b/times.csv", "times.csv is an input"),
        ("mine.csv", "~/times.txt", "report.html is not as SIPVA wrote it"),
    ],
)
def test_inputs_and_other_files_under_results_are_kept(
    tmp_path, monkeypatch, table, times, message
):
    project = Project(tmp_path, offline=True, targets=f"~/{table}")
    monkeypatch.setenv("HOME", str(project.folder))
    (project.folder / "results/targets/b").mkdir(parents=True)
    files = {
        table: f"name,files,period,t0,duration,times\nb,~/curve.csv,3,1,2.5,{times}\n",
        "curve.csv": "time,flux\n",
        times.removeprefix("~/"): "1\n4\n7\n",
        "results/report.html": "mine",
    }
    for name, text in files.items():
        (project.folder / name).write_text(text)
    before = checksums(project.folder / name for name in files)
    assert message in project.run("targets", fails=True)
    assert checksums(before) == before
