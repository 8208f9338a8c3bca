"""Write format_1.tar.xz: what commit 2f9de74 stores for a simulated star, without the figures.

Run it from a checkout of that commit, with PYTHONPATH=workflow:tests:tests/guard, and name the
file to write. The chains are kept short, so that the file is small.
"""

import csv
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

import sipva
from running import Project
from sipva.cli import main
from sipva.synthetic.demo_star import write_demo_mirror
from standin import Archives, holczer_rows

SHORT = {"sampling": {"walkers": 24, "max_steps": 120}}
SETTINGS = {"joint": SHORT, "curved": {"enabled": True}}
STUDY = {"levels": [30], "systems_per_level": 1, "population": {"baseline_days": 200}}
STUDY["population"] |= {"bdot_range": [0.1, 0.9]}

with tempfile.TemporaryDirectory() as name:
    scratch = Path(name)
    write_demo_mirror(scratch / "star", seed=1, year=365, quarters=(2, 17))
    with open(scratch / "star/catalogs/simulated_kois.csv") as file:
        tables = dict.fromkeys(("cumulative", "q1_q17_dr25_koi"), list(csv.DictReader(file)))  # noqa: RUF024
    times = holczer_rows(
        "9901.02", np.loadtxt(scratch / "star/times/9901.02.txt", skiprows=2), 48.312
    )
    with Archives(scratch / "star/lightcurves", tables, {"9901.02": times}) as server:
        settings = {"kois": ["9901.01"], "downloads": server.settings, "synthetic": STUDY}
        project = Project(scratch, **settings, **SETTINGS)
        project.run(cores=1)

    main(["simulate", "--out", f"{name}/c.csv", "--period", "3", "--days", "26", "--t0", "1"])
    time, flux, _ = np.loadtxt(scratch / "c.csv", delimiter=",", skiprows=2, unpack=True)
    two_missions = 2455000 + time + 4050 * (time > 14), flux
    ephemeris = {"period": 3, "t0": 2455001, "duration": 2.45}
    sipva.fit(two_missions, **ephemeris, config=SETTINGS, out=project.folder / "two_missions")

    with tarfile.open(sys.argv[1], "w:xz") as archive:
        for path in sorted(project.folder.rglob("*")):
            kept = {"results", "downloads", "two_missions"}.intersection(path.parts)
            if kept and path.suffix in (".json", ".csv", ".tsv", ".npz", ".fits", ".md", ".tex"):
                archive.add(path, path.relative_to(project.folder))
