"""Write format_2.tar.xz: what commit 4019e7d stores for SIMULATED stars.

Run it from a checkout of that commit, with PYTHONPATH=workflow:tests:tests/guard, and name the
file to write. To keep it small, the chains are short and the figures and pages are emptied.
"""

import contextlib
import sys
import tarfile
import tempfile
from pathlib import Path

import sipva
from running import Project
from sipva.cli import main
from sipva.synthetic.demo_star import write_demo_mirror

SHORT = {"joint": {"sampling": {"walkers": 24, "max_steps": 120}}, "robust": {"draws": 200}}

with tempfile.TemporaryDirectory() as name:
    project = Project(Path(name), mirror="mirror", offline=True, kois=["9901.01"], **SHORT)
    write_demo_mirror(project.folder / "mirror", seed=1, year=365, quarters=(2, 9, 17))
    project.run("kepler", "explain", "survey", cores=1)

    with contextlib.chdir(project.folder):
        main(["simulate", "--out", "simulated.csv", "--period", "3", "--days", "26", "--t0", "1"])
        ephemeris = ["--period", "3", "--t0", "1", "--duration", "2.45"]
        main(
            [
                "fit",
                "simulated.csv",
                *ephemeris,
                "--robust-only",
                "--set",
                "robust.draws=200",
                "--out",
                "fitted",
            ]
        )
        sipva.explain("fitted", star_mass=(1, 0.05), out="explained")

    with tarfile.open(sys.argv[1], "w:xz") as archive:
        for folder in ("results", "fitted", "explained", ".snakemake/metadata"):
            for path in sorted((project.folder / folder).rglob("*")):
                if path.is_file() and path.suffix != ".log":
                    member = archive.gettarinfo(path, path.relative_to(project.folder))
                    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
                    if path.suffix in (".png", ".pdf", ".html"):
                        member.size = 0
                    with path.open("rb") as file:
                        archive.addfile(member, file)
