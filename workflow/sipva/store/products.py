"""Stored products as records. A file holds its records by target, since a study's has several."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from sipva.records.epoch import Epoch
from sipva.records.paper_fit import JointFit
from sipva.records.study import StudiedSystem
from sipva.store.formats import (
    Record,
    from_plain,
    read_arrays,
    read_json,
    read_rows,
    write_arrays,
    write_json,
    write_rows,
)

_CURVES = ("model", "steady_model")


def _rows_by_target(path: str | Path) -> dict[str, list[dict[str, Any]]]:
    groups: dict[str, list[dict[str, Any]]] = {}
    for row in read_rows(path):
        groups.setdefault(row["target"], []).append(row)
    return groups


def write_targets(path: str | Path, targets: Mapping[str, object]) -> None:
    """One record for each target, as JSON."""
    write_json(path, {"targets": targets})


def read_targets(path: str | Path, kind: type[Record]) -> dict[str, Record]:
    return {name: from_plain(kind, stored) for name, stored in read_json(path)["targets"].items()}


def write_tables(path: str | Path, targets: Mapping[str, Sequence[object]]) -> None:
    """A list of records for each target, as one CSV."""
    rows = [{"target": name, **vars(each)} for name, table in targets.items() for each in table]
    write_rows(path, rows)


def read_tables(path: str | Path, kind: type[Record]) -> dict[str, list[Record]]:
    return {t: [from_plain(kind, row) for row in rows] for t, rows in _rows_by_target(path).items()}


def write_columns(path: str | Path, targets: Mapping[str, object]) -> None:
    """A record of equally long arrays for each target, as one CSV."""
    rows = [
        {"target": name, **dict(zip(vars(table), values, strict=True))}
        for name, table in targets.items()
        for values in zip(*vars(table).values(), strict=True)
    ]
    write_rows(path, rows)


def epoch_rows(target: str, epochs: Sequence[Epoch]) -> list[dict[str, Any]]:
    """Rows of epochs.csv, in which each epoch's own fit is spread over further columns."""
    return [
        {"target": target, "epoch": epoch.epoch, "used": epoch.used}
        | {name: value for name, value in vars(epoch).items() if name != "fit"}
        | (vars(epoch.fit) if epoch.fit else {})
        for epoch in epochs
    ]


def write_epochs(path: str | Path, targets: Mapping[str, Sequence[Epoch]]) -> None:
    write_rows(path, [row for name, epochs in targets.items() for row in epoch_rows(name, epochs)])


def read_epochs(path: str | Path) -> dict[str, list[Epoch]]:
    return {
        target: [
            from_plain(Epoch, row | {"fit": None if row.get("mid_time") is None else row})
            for row in rows
        ]
        for target, rows in _rows_by_target(path).items()
    }


def write_systems(path: str | Path, systems: Sequence[StudiedSystem]) -> None:
    """A study's table: every single-valued field, and the warnings in one cell."""
    rows = [
        {key: value for key, value in vars(system).items() if not isinstance(value, dict | list)}
        | {"warnings": " ".join(system.warnings)}
        for system in systems
    ]
    write_rows(path, rows)


def write_joint_fits(
    posterior: str | Path, diagnostics: str | Path, targets: Mapping[str, JointFit]
) -> None:
    """The arrays go to `posterior`, joined end to end, and the rest to `diagnostics`."""
    fits = list(targets.values())
    sampled = fits[0].samples if fits else {}
    write_arrays(
        posterior,
        target=np.array(list(targets)),
        converged=np.array([fit.converged for fit in fits]),
        steps=np.array([len(fit.samples["bdot"]) for fit in fits]),
        points=np.array([len(fit.model) for fit in fits]),
        **{name: np.concatenate([[], *(getattr(fit, name) for fit in fits)]) for name in _CURVES},
        **{name: np.concatenate([fit.samples[name] for fit in fits]) for name in sampled},
    )
    small = [field.name for field in fields(JointFit) if field.name not in ("samples", *_CURVES)]
    described = {
        target: {name: getattr(fit, name) for name in small}
        | {"percentiles": {name: fit.interval(name) for name in fit.samples}}
        for target, fit in targets.items()
    }
    write_targets(diagnostics, described)


def read_joint_fits(posterior: str | Path, diagnostics: str | Path) -> dict[str, JointFit]:
    stored, described = read_arrays(posterior), read_json(diagnostics)["targets"]
    names, _ = stored.pop("target").tolist(), stored.pop("converged")
    steps, points = (np.cumsum(stored.pop(name), dtype=int)[:-1] for name in ("steps", "points"))
    curves = {name: np.split(stored.pop(name), points) for name in _CURVES}
    samples = {name: np.split(values, steps) for name, values in stored.items()}
    return {
        target: from_plain(
            JointFit,
            described[target]
            | {name: pieces[i] for name, pieces in curves.items()}
            | {"samples": {name: pieces[i] for name, pieces in samples.items()}},
        )
        for i, target in enumerate(names)
    }
