"""Open and compare what earlier releases stored."""

import json
import tarfile
from pathlib import Path

import numpy as np
import pandas as pd


def unpack(folder, version):
    with tarfile.open(Path(__file__).parent / f"released/format_{version}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


def content(path):
    if path.suffix == ".npz":
        return {name: array.tolist() for name, array in np.load(path).items()}
    if path.suffix == ".csv":
        return pd.read_csv(path, float_precision="round_trip").to_dict("list")
    return json.loads(path.read_text())


def assert_holds(new, old, where):
    """Every key and value of `old` is in `new`."""
    if old and isinstance(old, list) and isinstance(old[0], dict):
        new, old = dict(enumerate(new)), dict(enumerate(old))
    if not isinstance(old, dict):
        return np.testing.assert_equal(new, old, err_msg=where)
    for key in old.keys() - {"format_version"}:
        assert_holds(new[key], old[key], f"{where}: {key}")
    return None
