"""A loopback server that answers as MAST, the Exoplanet Archive and VizieR do, faults included."""

import csv
import io
import json
import math
import re
import tarfile
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, unquote_plus, urlsplit

from astropy.io import fits

OBSERVATION_FIELDS = {
    "obsid": "string", "obs_id": "string", "obs_collection": "string", "project": "string",
    "provenance_name": "string", "target_name": "string", "dataproduct_type": "string",
    "t_exptime": "float", "t_min": "float", "t_max": "float", "sequence_number": "int",
}  # fmt: skip
PRODUCT_FIELDS = {
    "obsID": "string", "parent_obsid": "string", "obs_id": "string", "obs_collection": "string",
    "project": "string", "description": "string", "dataURI": "string", "productFilename": "string",
    "productType": "string", "size": "int",
}  # fmt: skip
URI_START = "mast:Kepler/url/missions/kepler/lightcurves"
VIZIER_HEAD = "#\n#   VizieR Astronomical Server (stand-in)\n#\n"
TABLE_2 = ["KOI", "Nt"], ["", ""]
TABLE_3 = ["KOI", "N", "tn", "O-C", "f_O-C", "Out", "Over"], ["", "", "d", "min", "", "", ""]
BERGER_NAMES = [f"{start}{name}" for name in ("Mass", "Rad", "rho") for start in ("", "E_", "e_")]
BERGER = ["KIC", *BERGER_NAMES], ["", *["Msun"] * 3, *["Rsun"] * 3, *["[-]"] * 3]


class BadRequest(Exception):
    """Answered with status 400."""


def mashup(fields, rows):
    paging = {"page": 1, "pageSize": 50000, "pagesFiltered": 1, "rows": len(rows)}
    described = [{"name": name, "type": kind} for name, kind in fields.items()]
    return json.dumps(
        {"status": "COMPLETE", "msg": "", "data": rows, "fields": described, "paging": paging}
    )


def vizier_table(layout, rows, title=""):
    """VizieR leaves out a table that has no rows."""
    names, units = layout
    lines = [names, units, ["-" * 5] * len(names), *rows] if rows else []
    return VIZIER_HEAD + title + "".join("\t".join(map(str, line)) + "\n" for line in lines) + "\n"


def holczer_rows(koi, times, period):
    """Rows of table 3 for transits at `times` (BKJD)."""
    rows = []
    for moment in times:
        number = round((moment - times[0]) / period)
        expected = times[0] + number * period
        rows.append(
            [koi, number, f"{expected - 67:.6f}", f"{1440 * (moment - expected):.4f}", " ", 0, 0]
        )
    return rows


def berger_row(kic, mass, radius):
    """Errors of 5, 2 and 8 %. The density and both its errors are logarithms of solar units."""
    density = mass / radius**3
    logs = map(math.log10, (density, 0.08 * density, 0.08 * density))
    values = mass, 0.05 * mass, -0.05 * mass, radius, 0.02 * radius, -0.02 * radius, *logs
    return [kic, *(f"{value:6.3f}" for value in values)]


class Archives:
    """Serves `light_curves`/<KIC>/, `tables` of rows by name, and `holczer` rows by KOI.

    `stars` holds the mass and radius by KIC of those that Berger et al. (2020) are to list.
    """

    def __init__(self, light_curves, tables, holczer, tls=None):
        self.light_curves, self.tables, self.holczer = Path(light_curves), tables, holczer
        self.requests, self.faults, self.tls = [], [], tls
        self.stars = {11446443: (1.0, 1.0)}
        self.has_tars = True
        self.lock = threading.Lock()

    def fail(self, pattern, how, times=1):
        """Spoil the next requests that match: a status, "stall", "cut", "drop" or a new body.

        A status may come with headers, as in (429, {"Retry-After": "60"}).
        """
        self.faults.append({"pattern": pattern, "how": how, "left": times})

    def count(self, pattern):
        return sum(bool(re.search(pattern, request)) for request in self.requests)

    def files(self, kic):
        return sorted((self.light_curves / kic).glob("*.fits"))

    def observation(self, kic, kind):
        """As in kplr000757450_sc_Q000000000033333300: a digit counts the files of each quarter."""
        files = [path for path in self.files(kic) if f"_{kind}lc" in path.name]
        quarters = [fits.getval(path, "QUARTER") for path in files]
        return f"kplr{kic}_{kind}c_Q" + "".join(str(quarters.count(q)) for q in range(18))

    def tars(self, kic):
        """The files of each cadence, by the name of the tar that MAST keeps beside them."""
        cadences = {k: [path for path in self.files(kic) if f"_{k}lc" in path.name] for k in "ls"}
        return {f"{self.observation(kic, k)}.tar": files for k, files in cadences.items() if files}

    def static(self, kic, name):
        """A star's folder. The members of its tars are named <KIC>/<file>."""
        tars = self.tars(kic) if self.has_tars and not name.endswith(".fits") else {}
        if not name:
            names = [*(file.name for file in self.files(kic)), *tars]
            return "".join(f'<a href="{name}">{name}</a>\n' for name in names) + "<hr>"
        if name not in tars:
            return (self.light_curves / kic / name).read_bytes()
        content = io.BytesIO()
        with tarfile.open(
            fileobj=content, mode="w", format=tarfile.GNU_FORMAT, dereference=True
        ) as tar:
            for path in tars[name]:
                tar.add(path, f"{kic}/{path.name}")
        return content.getvalue()

    def portal(self, request):
        if request["service"] == "Mast.Caom.Filtered":
            filters = {f["paramName"]: f["values"] for f in request["params"]["filters"]}
            assert filters.get("provenance_name", filters["project"]) == ["Kepler"]
            kic = filters["target_name"][0].removeprefix("kplr")
            return mashup(OBSERVATION_FIELDS, [
                {
                    "obsid": f"{kic}{kind}", "obs_id": self.observation(kic, kind),
                    "project": "Kepler",
                    "obs_collection": "Kepler", "provenance_name": "Kepler", "t_exptime": seconds,
                    "target_name": f"kplr{kic}", "dataproduct_type": "timeseries", "t_min": 54953.0,
                    "t_max": 56424.0, "sequence_number": None,
                }
                for kind, seconds in (("l", 1800.0), ("s", 60.0))
                if any(f"_{kind}lc" in path.name for path in self.files(kic))
            ])  # fmt: skip
        assert request["service"] == "Mast.Caom.Products"
        wanted = request["params"]["obsid"]
        return mashup(PRODUCT_FIELDS, [
            {
                "obsID": obsid, "parent_obsid": obsid, "obs_id": observation,
                "obs_collection": "Kepler", "project": "Kepler", "productType": "SCIENCE",
                "description": "Lightcurve - Q1", "productFilename": name, "size": 1,
                "dataURI": f"{URI_START}/{obsid[:4]}/{obsid[:9]}/{name}",
            }
            for obsid in (wanted.split(",") if isinstance(wanted, str) else wanted)
            for observation in [self.observation(obsid[:9], obsid[9])]
            for path in self.files(obsid[:9])
            if f"_{obsid[9]}lc" in path.name
            # As at MAST, pixel files are listed beside the light curves.
            for name in (path.name, path.name.replace("lc.fits", "pd-targ.fits.gz"))
        ])  # fmt: skip

    def koi_table(self, table, where):
        asked = re.fullmatch(r"(kepoi_name|kepler_name) like '(.+)%'", where) if where else None
        column, start = asked.groups() if where else ("kepoi_name", "")
        text = io.StringIO()
        writer = csv.DictWriter(text, list(self.tables["cumulative"][0]), extrasaction="ignore")
        writer.writeheader()
        writer.writerows(row for row in self.tables[table] if row[column].startswith(start))
        return text.getvalue()

    def vizier(self, query):
        if query["-source"] == "J/AJ/159/280/table2":
            kics = {int(query["KIC"])} if "KIC" in query else self.stars.keys()
            rows = [berger_row(kic, *self.stars[kic]) for kic in sorted(kics & self.stars.keys())]
            return vizier_table(BERGER, rows, f"#Name: {query['-source']}\n")
        # As in the real catalog, KOI 142.01 is always there.
        known = {"142.01": holczer_rows("142.01", [121.7], 10.95)} | self.holczer
        kois = [query["KOI"]] if "KOI" in query else sorted(known, key=float)
        rows = [[f"{row[0]:>7}", *row[1:]] for koi in kois for row in known.get(koi, [])]
        if query["-source"] == "J/ApJS/225/9/table2":
            layout, rows = TABLE_2, [[f"{k:>7}", len(known[k])] for k in kois if known.get(k)]
        else:
            assert query["-source"] == "J/ApJS/225/9/table3"
            layout = TABLE_3
        return vizier_table(layout, rows if query.get("-out.max") == "unlimited" else rows[:50])

    def answer(self, path, query):
        if path.endswith("/columnsconfig"):
            kinds = OBSERVATION_FIELDS | PRODUCT_FIELDS
            return json.dumps(
                {name: {"vot.datatype": {"string": "char"}.get(k, k)} for name, k in kinds.items()}
            )
        if path == "/api/v0/invoke":
            return self.portal(json.loads(query["request"]))
        if path == "/TAP/sync":
            return self.koi_table(
                *re.fullmatch(r"select \* from (\w+)(?: where (.*))?", query["query"]).groups()
            )
        if path.endswith("/nph-nstedAPI"):
            return self.koi_table(query["table"], query.get("where"))
        if path == "/viz-bin/asu-tsv":
            return self.vizier(query)
        place = query["uri"] if path == "/api/v0.1/Download/file" else path
        return self.static(
            *re.search(r"/missions/kepler/lightcurves/\d{4}/(\d{9})/(.*)", place).groups()
        )

    def take_fault(self, request):
        with self.lock:
            self.requests.append(request)
            for fault in self.faults:
                if fault["left"] and re.search(fault["pattern"], request):
                    fault["left"] -= 1
                    return fault["how"]
        return None

    def __enter__(self):
        archives = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                address = urlsplit(self.path)
                form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
                fault = archives.take_fault(unquote_plus(f"{self.path} {form}"))
                if isinstance(fault, int):
                    return self.send_error(fault)
                if isinstance(fault, tuple):
                    self.send_response_only(fault[0])
                    for name, value in fault[1].items():
                        self.send_header(name, value)
                    return self.end_headers()
                if fault == "drop":
                    return None
                if fault == "stall":
                    return time.sleep(1.5)
                query = {k: v[0] for k, v in parse_qs(address.query or form).items()}
                try:
                    body = archives.answer(address.path, query)
                except FileNotFoundError:
                    return self.send_error(404)
                except BadRequest:
                    return self.send_error(400)
                body = body.encode() if isinstance(body, str) else body
                body = fault(body) if callable(fault) else body
                self.send_response(200)
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                return self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

            do_POST = do_GET

            def log_message(self, *_):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        if self.tls:
            self.server.socket = self.tls.wrap_socket(self.server.socket, server_side=True)
        threading.Thread(target=self.server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.server.shutdown()
        self.server.server_close()

    @property
    def settings(self):
        """The `downloads` settings that point every service here."""
        return loopback_settings(self.server.server_port, "https" if self.tls else "http")


def loopback_settings(port, scheme="http"):
    addresses = dict.fromkeys(
        ("mast", "mast_files", "exoplanet_archive", "vizier"), f"{scheme}://127.0.0.1:{port}"
    )
    return {**addresses, "phoenix": f"127.0.0.1:{port}", "lightkurve_cache": None}
