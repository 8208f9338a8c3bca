"""Random streams named for what they draw, so that order and core count change nothing."""

import hashlib

import numpy as np


def stream(seed: int, *names: str | int) -> np.random.Generator:
    """The generator for one purpose, such as ``stream(seed, "377.02", "epoch", 12)``."""
    digest = hashlib.sha256("/".join(map(str, names)).encode()).digest()
    return np.random.default_rng([seed, int.from_bytes(digest[:16], "big")])
