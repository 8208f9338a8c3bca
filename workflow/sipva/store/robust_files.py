"""The stored robust fit: its numbers, its table of transits, and its samples."""

from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path

import numpy as np

from sipva.records.robust import RobustFit, ShapeSamples, TransitTable
from sipva.store.formats import from_plain, read_arrays, read_json, read_rows, write_arrays
from sipva.store.products import write_columns, write_targets

_SAMPLED = [field.name for field in fields(ShapeSamples)]


def write_robust_fits(
    numbers: str | Path, transits: str | Path, samples: str | Path, fits: Mapping[str, RobustFit]
) -> None:
    """`samples` gets each quantity with shape (targets, draws)."""
    small = {
        target: {key: item for key, item in vars(fit).items() if key not in ("transits", "samples")}
        for target, fit in fits.items()
    }
    drawn = {name: np.array([getattr(f.samples, name) for f in fits.values()]) for name in _SAMPLED}
    write_targets(numbers, small)
    write_columns(transits, {target: fit.transits for target, fit in fits.items()})
    write_arrays(samples, target=np.array(list(fits)), **drawn)


def read_transit_tables(path: str | Path) -> dict[str, TransitTable]:
    """Earlier results may lack `time_err` and `speed_sensitivity` (NaN), or `season` (-1)."""
    columns: dict[str, dict[str, list[float | None]]] = {}
    for row in read_rows(path):
        for field in fields(TransitTable):
            columns.setdefault(row["target"], {}).setdefault(field.name, []).append(
                row.get(field.name, -1 if field.name == "season" else None)
            )
    return {target: from_plain(TransitTable, table) for target, table in columns.items()}


def read_robust_fits(
    numbers: str | Path, transits: str | Path, samples: str | Path
) -> dict[str, RobustFit]:
    small, tables = read_json(numbers)["targets"], read_transit_tables(transits)
    drawn, fits = read_arrays(samples), {}
    for i, target in enumerate(drawn["target"].tolist()):
        unknown = np.full_like(drawn["b0"], np.nan)
        sampled = {name: drawn.get(name, unknown)[i] for name in _SAMPLED}
        large = {"transits": vars(tables[target]), "samples": sampled}
        fits[target] = from_plain(RobustFit, small[target] | large)
    return fits
