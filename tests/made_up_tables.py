"""Small tables of simulated planets, with the columns of the real archives."""

import csv

from sipva.archives.planning import Planner
from sipva.catalogs.system import find_system
from sipva.configuration import resolve


def write_table(path, *rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(path, "w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)


def orbit(period, t0, error=1e-6):
    return {"pl_orbper": period, "pl_orbpererr1": error, "pl_tranmid": t0}


def toi(number, tic, period, t0, ra=290.0, dec=45.0, status="PC", **more):
    named = {"toi": number, "tid": tic, "tfopwg_disp": status, "ra": ra, "dec": dec}
    return named | orbit(period, t0) | {"pl_trandurh": 3, "pl_trandep": 5000} | more


def confirmed(name, tic, period, t0, error=1e-6, **more):
    size = {"pl_trandur": 3, "pl_trandep": 0.5}
    return {"pl_name": name, "tic_id": f"TIC {tic}"} | orbit(period, t0, error) | size | more


def koi(number, kic, period, t0, name="", ra=290.0, dec=45.0, status="CANDIDATE"):
    return {
        "kepid": kic, "kepoi_name": number, "kepler_name": name, "koi_disposition": status,
        "koi_period": period, "koi_period_err1": 1e-6, "koi_time0bk": t0 - 2454833,
        "koi_duration": 3, "koi_depth": 5000, "koi_srho": 9.9, "ra": ra, "dec": dec,
    }  # fmt: skip


def planner_of(mirror, **settings):
    where = {"offline": True, "downloads": {"folder": str(mirror / "none")}}
    return Planner(resolve(where | settings), mirror)


def system_of(name, mirror, notes=None, **given):
    return find_system(name, planner_of(mirror), given, [] if notes is None else notes)[0]
