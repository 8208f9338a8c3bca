"""Random streams named for what they draw, so that order and core count change nothing."""

import hashlib

import numpy as np


def _number(*names: str | int) -> int:
    return int.from_bytes(hashlib.sha256("/".join(map(str, names)).encode()).digest()[:16], "big")


def stream(seed: int, *names: str | int) -> np.random.Generator:
    """The generator for one purpose, such as ``stream(seed, "377.02", "epoch", 12)``."""
    return np.random.default_rng([seed, _number(*names)])


def study_seed(seed: int, study: str) -> int:
    """The seed of a study other than the paper's, whose systems have the same names."""
    return _number(seed, study) % 2**48
