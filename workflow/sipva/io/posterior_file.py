"""Stored joint posteriors. With several targets, their arrays are joined end to end."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sipva.arrays import Floats
from sipva.io.store import read_arrays, write_arrays

_CURVES = ("model", "steady_model")


@dataclass(frozen=True)
class StoredPosterior:
    samples: dict[str, Floats]  # each of shape (steps, walkers)
    model: Floats  # at every folded point, for the best sample
    steady_model: Floats  # the same with b held at its halfway value
    converged: bool


def write_posteriors(path: str | Path, targets: Mapping[str, StoredPosterior]) -> None:
    fits = list(targets.values())
    sampled = fits[0].samples if fits else {}
    write_arrays(
        path,
        target=np.array(list(targets)),
        converged=np.array([fit.converged for fit in fits]),
        steps=np.array([len(fit.samples["bdot"]) for fit in fits]),
        points=np.array([len(fit.model) for fit in fits]),
        **{name: np.concatenate([[], *(getattr(fit, name) for fit in fits)]) for name in _CURVES},
        **{name: np.concatenate([fit.samples[name] for fit in fits]) for name in sampled},
    )


def read_posteriors(path: str | Path) -> dict[str, StoredPosterior]:
    stored = read_arrays(path)
    names, converged = stored.pop("target").tolist(), stored.pop("converged").tolist()
    steps, points = (np.cumsum(stored.pop(name), dtype=int)[:-1] for name in ("steps", "points"))
    model, steady = (np.split(stored.pop(name), points) for name in _CURVES)
    samples = {name: np.split(values, steps) for name, values in stored.items()}
    return {
        target: StoredPosterior(
            {name: pieces[i] for name, pieces in samples.items()}, model[i], steady[i], converged[i]
        )
        for i, target in enumerate(names)
    }
