"""Files as format version 1 has them. Every later release must still read these."""

import json

import numpy as np

from sipva.io.photometry_files import read_light_curve, read_segments
from sipva.io.posterior_file import read_posteriors
from sipva.io.products import read_system
from sipva.io.store import read_rows
from sipva.records.priors import Prior, read_priors

THREE = [1.0, 2.0, 3.0]


def npz(tmp_path, **arrays):
    np.savez(tmp_path / "old.npz", format_version=1, **arrays)
    return tmp_path / "old.npz"


def stored_json(tmp_path, **content):
    (tmp_path / "old.json").write_text(json.dumps({"format_version": 1, **content}))
    return tmp_path / "old.json"


def test_light_curve(tmp_path):
    points = dict.fromkeys(("time", "flux", "error", "trend"), THREE) | {"status": [0, 0, 2]}
    parts = {
        "exposure": [0.02, 0.001],
        "quarter": [1, -1],
        "source": ["a", "b"],
        "zero": [0.0, 0.0],
    }
    flags = {"simulated": [True, False], "tess": [False, True]}
    _, second = read_light_curve(npz(tmp_path, points=[2, 1], **points, **parts, **flags))
    assert (
        second.time.tolist(),
        second.status.tolist(),
        second.source,
        second.instrument.name,
    ) == (
        [3],
        [2],
        "b",
        "TESS",
    )


def test_segments(tmp_path):
    each = {"epoch": [4, 5], "centre": [1.5, 3.0], "exposure": [0.02] * 2, "samples": [15] * 2}
    path = npz(
        tmp_path,
        target=["a", "b"],
        points=[2, 1],
        time=THREE,
        flux=THREE,
        quarter=[1, 2],
        band=[0, 1],
        **each,
    )
    (second,) = read_segments(path)["b"]
    assert (second.epoch, second.flux.tolist(), second.band) == (5, [3], 1)


def test_posterior(tmp_path):
    counts = {"steps": [1, 2], "points": [2, 1], "converged": [True, False]}
    path = npz(
        tmp_path, target=["a", "b"], model=THREE, steady_model=THREE, bdot=np.eye(3), **counts
    )
    second = read_posteriors(path)["b"]
    assert (second.samples["bdot"].shape, second.model.tolist(), second.converged) == (
        (2, 3),
        [3],
        False,
    )


def test_system(tmp_path):
    planet = {
        "name": "1.01",
        "period": {"value": 9.0, "error": None},
        "t0": 5.0,
        "t0_zero": 0.0,
        "duration": 0.1,
    }
    planet |= dict.fromkeys(
        ("depth", "b", "radius_ratio", "density", "eccentricity", "omega", "u1", "u2")
    )
    planet |= dict.fromkeys(("radius_earth", "teff", "logg", "metallicity")) | {"source": "x"}
    system = read_system(stored_json(tmp_path, target=planet, siblings=[planet], kic=7))
    assert (system.kic, system.siblings[0].period.value) == (7, 9.0)


def test_priors(tmp_path):
    names = "period size density q1 q2 h k epoch_b epoch_offset joint_b0 joint_bdot joint_size"
    stored = dict.fromkeys(names.split(), {"mean": 0.5, "sigma": None, "low": 0, "high": 1})  # noqa: RUF024
    stored |= {"size_power": 2, "known_noise": None, "limb_darkening_source": "catalog"}
    assert read_priors(stored_json(tmp_path, targets={"a": stored}))["a"].joint_b0 == Prior.uniform(
        0, 1
    )


def test_table(tmp_path):
    (tmp_path / "old.csv").write_text(
        "target,epoch,used,b,reason,format_version\n841.10,3,False,,no data,1\n"
    )
    assert read_rows(tmp_path / "old.csv") == [
        {"target": "841.10", "epoch": 3, "used": False, "b": None, "reason": "no data"}
    ]
