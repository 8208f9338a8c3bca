"""Write format_3.tar.xz: what commit 0369255 stores for simulated stars. See making.py.

The demo's own files take megabytes, so its rules run here on three quarters of its star.
"""

import tempfile
from pathlib import Path

from making import ONE_SYSTEM, SHORT_CHAINS, fit_and_explain, is_picture, pack, served_tables
from making_tess import PERIOD, T0, write_sector

from made_up_tables import confirmed, toi
from running import Project
from sipva.synthetic.demo_star import write_demo_mirror
from standin_missions import Missions

SETTINGS = SHORT_CHAINS | {"robust": {"draws": 200}, "synthetic": ONE_SYSTEM}

with tempfile.TemporaryDirectory() as name:
    star = Path(name, "star")
    write_demo_mirror(star, seed=1, year=365, quarters=(2, 9, 17))
    write_sector(star / "lightcurves", 1, 2458330, 0.3)
    write_sector(star / "lightcurves", 26, 2459010, 0.5)
    tables, holczer = served_tables(star)
    tables["ps"] = [confirmed("Simulated-1 b", 77, PERIOD, T0)]
    tables["toi"] = [toi("9999.01", 77, PERIOD, T0)]
    tables["k2pandc"] = [confirmed("Simulated-2 b", 5, 9.0, T0, epic_candname="EPIC 299000002.01")]
    with Missions(star / "lightcurves", tables) as server:
        server.holczer, server.systems["Simulated-1"] = holczer, ["TIC 77"]
        server.tic[77] = {"mass": 0.9, "rad": 0.9, "rho": 1.1, "e_rho": 0.3}
        asked = {"kois": ["9901.01"], "planets": ["Simulated-1 b"], "downloads": server.settings}
        project = Project(Path(name), **asked, **SETTINGS)
        project.run("all", "explain", "survey", cores=1)
    fit_and_explain(project.folder)
    folders = ["results", "downloads", "fitted", "explained", ".snakemake/metadata"]
    # One page and its figures stay whole, to show that later releases know them for SIPVA's.
    whole = project.folder / "results/explain"
    pack(project.folder, folders, empties=lambda p: is_picture(p) and whole not in p.parents)
