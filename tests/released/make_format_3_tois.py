"""Write format_3_tois.tar.xz: what commit 156cc7d added to format 3. See making.py.

That is a survey of TOIs with its downloads, and more keys and files in a fit and its explanation.
"""

import tempfile
from pathlib import Path

from making import fit_and_explain, pack
from making_tess import PERIOD, T0, write_sector

from made_up_tables import confirmed, koi, toi
from running import Project
from standin_missions import Missions

with tempfile.TemporaryDirectory() as name:
    served = Path(name, "served")
    write_sector(served, 1, 2458330, 0.3)
    write_sector(served, 26, 2459010, 0.5)
    other = koi("K09901.01", 1, 9.0, T0)
    tables = {
        "toi": [toi("9999.01", 77, PERIOD, T0, ra=77, st_tmag=10)],
        "ps": [confirmed("Simulated-1 b", 77, PERIOD, T0)],
        "k2pandc": [confirmed("Simulated-2 b", 5, 9.0, T0, epic_candname="EPIC 299000002.01")],
        "cumulative": [other],
        "q1_q17_dr25_koi": [other],
    }
    with Missions(served, tables) as server:
        server.tic[77] = {"mass": 0.9, "rad": 0.9, "rho": 1.1, "e_rho": 0.3}
        server.stars[1] = 1.0, 1.0
        project = Project(Path(name), downloads=server.settings, robust={"draws": 200})
        project.run("survey_toi", cores=1)
    fit_and_explain(project.folder)
    pack(project.folder, ["results", "downloads", "fitted", "explained", ".snakemake/metadata"])
