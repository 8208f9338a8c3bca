"""Neither a closed pipe nor a bug in the paper's method costs the answer."""

import os
import subprocess
import sys

import numpy as np
import pytest

import sipva
from sipva.cli import main

SIPVA = [sys.executable, "-m", "sipva"]


@pytest.fixture(scope="module")
def curve(tmp_path_factory):
    path = tmp_path_factory.mktemp("failures") / "curve.csv"
    assert main(["simulate", "--period", "3", "--t0", "1", "--days", "26", "--out", str(path)]) == 0
    return path


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


def test_a_fit_whose_output_nobody_reads_is_still_written(curve, tmp_path, closed_pipe):
    planet = ["--period", "3", "--t0", "1", "--duration", "2.45", "--robust-only"]
    command = [*SIPVA, "fit", curve, *planet, "--out", tmp_path]
    assert subprocess.run(command, stdout=closed_pipe, stderr=closed_pipe).returncode == 0
    assert sipva.load(tmp_path).summary["n_used_robust"] == 9


@pytest.mark.parametrize(("command", "unbuffered"), [("fit", ""), ("fit", "1"), ("run", "")])
def test_a_closed_pipe_gives_no_traceback(closed_pipe, command, unbuffered):
    done = subprocess.run(
        [*SIPVA, command, "--help"],
        stdout=closed_pipe,
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
    )
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_bug_in_the_papers_method_keeps_its_traceback(curve, tmp_path, monkeypatch, capsys):
    def faulty_detrend(*_):
        return 1 / 0

    monkeypatch.setattr("sipva.steps.detrend.detrend", faulty_detrend)
    arrays = np.loadtxt(curve, delimiter=",", skiprows=2, unpack=True)
    sipva.fit(arrays, period=3, t0=1, duration=2.45, out=tmp_path)
    summary = sipva.load(tmp_path).summary
    assert summary["n_used_robust"] == 9 and "ZeroDivisionError" in summary["paper_failure"]
    assert "in faulty_detrend" in summary["provenance"]["detrend"]["traceback"]
    assert "in faulty_detrend" in capsys.readouterr().err
