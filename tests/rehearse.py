"""Rehearse a first run of all 16 KOIs: simulated stars, served by stand-in archives on loopback.

Usage: rehearse.py MIRROR FOLDER. The mirror supplies the real catalog rows and transit times.
Every light curve is simulated, with the paper's b0 and bdot injected, so the result tests the
workflow and reproduces nothing.
"""

import shutil
import sys
from pathlib import Path

import numpy as np

from running import Project
from sipva.archives.mirror import Mirror, read_time_tables
from sipva.figures.tables import markdown_table
from sipva.model.geometry import axis_from_duration
from sipva.paper.catalog_priors import radius_ratio_from_depth
from sipva.prepare.prediction import predict_times
from sipva.prepare.tabled_times import times_by_epoch
from sipva.records.koi import host_number
from sipva.records.published import TABLE_1
from sipva.seeds import stream
from sipva.store.formats import read_rows, write_text
from sipva.synthetic.kepler_files import write_kepler_files
from sipva.synthetic.star import QUARTERS, SimulatedPlanet, SimulatedStar, observe
from sipva.tables.koi_catalog import choose_row
from sipva.units import BKJD_ZERO, LONG_CADENCE
from standin import Archives, holczer_rows

SPAN = QUARTERS[0][0], QUARTERS[-1][1]
# Made-up timing variations in days, for planets with no table in the mirror. The rest get 0.005.
SWINGS = {"103.01": 0.02, "806.01": 0.015, "806.03": 0.9, "841.02": 0.02, "872.01": 0.04}
SHORT_CADENCE = {103: (3, 6, 12), 137: (3, 8, 15), 142: (10, 16), 377: (7, 13), 872: (14,)}
# The stand-in has Holczer's times for these only, so the others must be searched for.
TIMED = ("142.01", "137.02", "139.01", "209.02", "841.02", "1856.01", "2698.01")


def transit_times(mirror, planet):
    first, last = ((edge - planet.t0) / planet.period.value for edge in SPAN)
    epochs = range(int(first) - 2, int(last) + 3)
    name = planet.name
    table = read_time_tables([name], mirror.times_files(name), mirror.holczer_files(name), {}).get(
        name
    )
    times = predict_times(
        planet, times_by_epoch(planet, table, SPAN, BKJD_ZERO, [])[0] if table else {}, epochs
    )
    if not table:
        times += SWINGS.get(name, 0.005) * np.sin(2 * np.pi * (times - planet.t0) / 700)
    return times[(times > SPAN[0]) & (times < SPAN[1])]


def simulated_planet(mirror, planet):
    """It has the catalog's size and duration, and the paper's chord if it is in the paper."""
    times, paper = transit_times(mirror, planet), TABLE_1.get(planet.name)
    steady = np.full(len(times), min(planet.b.value, 0.9))
    b = paper.b0 + paper.bdot * (times - times[0]) / 365 if paper else steady
    ratio = planet.radius_ratio
    p = ratio.value if ratio else radius_ratio_from_depth(planet.depth, steady[0])
    axis = axis_from_duration(planet.period.value, planet.duration, p, np.sqrt(np.mean(b**2)))
    return SimulatedPlanet(
        name=planet.name, period=planet.period.value, times=times, p=p, a_over_r=axis, b=b
    )


def simulate_host(mirror, host, folder):
    """Write the star's files; return its catalog rows and its planets."""
    known = mirror.catalogs.rows[host]
    rows = [choose_row(koi, known) for koi in sorted({row.koi for row in known})]
    lead = next(row for row in rows if row.koi in TABLE_1)
    planets = [simulated_planet(mirror, row.planet()) for row in rows if not row.is_false_positive]
    target, rng = lead.planet(), stream(1, "rehearsal", host)
    flags = lead.text("koi_quarters") or "1" * 17
    quarters = [q for q in range(1, 18) if flags[q - 1] == "1"]
    # The noise that gives the catalog's total signal-to-noise ratio.
    in_transit = 85 * len(quarters) / target.period.value * target.duration / LONG_CADENCE
    star = SimulatedStar(
        kic=lead.kic,
        planets=planets,
        u1=target.u1,
        u2=target.u2,
        noise=0.8 * target.depth * np.sqrt(in_transit) / lead.number("koi_model_snr"),
        spot_amplitude=rng.uniform(5e-4, 5e-3),
        rotation_period=rng.uniform(12, 35),
        short_cadence_quarters=SHORT_CADENCE.get(host, ()),
    )
    write_kepler_files(folder, star.kic, observe(star, rng, quarters))
    return rows, planets


def comparison(results, planets):
    """Recovered against injected b2dot, over the transits that were used."""
    lines, within = [], 0
    for row in read_rows(results / "kepler/table1.csv"):
        name, planet = row["target"], planets[row["target"]]
        used = [e["mid_time"] for e in read_rows(results / f"koi/{name}/epochs.csv") if e["used"]]
        truth = TABLE_1[name].bdot * np.interp([used[0], used[-1]], planet.times, planet.b).sum()
        miss = (row["b2dot"] - truth) / row["b2dot_err"]
        robust = (row["b2dot_robust"] - truth) / row["b2dot_err_robust"]
        within += abs(miss) < 3
        fitted = f"{row['b2dot']:+.4f} ± {row['b2dot_err']:.4f}"
        lines.append(
            [
                name,
                str(row["n_used"]),
                f"{truth:+.4f}",
                fitted,
                f"{miss:+.1f}",
                f"{robust:+.1f}",
                "yes" if row["converged"] else "no",
            ]
        )
    header = (
        "simulated as",
        "transits",
        "injected b2dot",
        "recovered",
        "miss, sigma",
        "robust miss",
        "converged",
    )
    return markdown_table(header, lines), within


def main(mirror_folder, folder):
    mirror, folder = Mirror(mirror_folder), Path(folder).resolve()
    shutil.rmtree(folder / "project", ignore_errors=True)
    tables, planets = {"cumulative": [], "q1_q17_dr25_koi": []}, {}
    for host in dict.fromkeys(map(host_number, TABLE_1)):
        rows, simulated = simulate_host(mirror, host, folder / "served")
        planets |= {planet.name: planet for planet in simulated}
        for row in rows:
            cells = dict(zip(row.table.names, row.cells, strict=True))
            tables["cumulative"].append(cells | {"koi_delivname": "cumulative"})
            if row.from_dr25 or "dr25" in row.text("koi_parm_prov"):
                tables["q1_q17_dr25_koi"].append(cells | {"koi_delivname": "q1_q17_dr25_koi"})
    tables["cumulative"].sort(key=len, reverse=True)
    holczer = {koi: holczer_rows(koi, planets[koi].times, planets[koi].period) for koi in TIMED}

    with Archives(folder / "served/lightcurves", tables, holczer) as archives:
        for pattern, how in (("TAP", 503), ("Filtered", 503), ("_sc_Q", "cut"), ("table3", 503)):
            archives.fail(pattern, how)
        # The synthetic study needs no network, so a token one will do.
        study = {"levels": [30], "systems_per_level": 2}
        project = Project(
            folder, downloads=archives.settings, synthetic=study, curved={"enabled": True}
        )
        print(f"Running the default target in {project.folder}", flush=True)
        write_text(folder / "run.log", project.run())
    table, within = comparison(project.folder / "results", planets)
    verdict = f"{within} of {len(TABLE_1)} injected values were recovered within 3 sigma."
    write_text(
        folder / "rehearsal.md", f"Simulated data; not a reproduction.\n\n{table}\n{verdict}\n"
    )
    print((folder / "rehearsal.md").read_text())
    return 0 if within >= 15 else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 3 else __doc__)
