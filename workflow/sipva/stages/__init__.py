"""One module for each rule: read the stored inputs, call the library, write the products.

The workflow and `sipva fit` both run these, so they cannot drift apart.
"""

from collections.abc import Mapping
from typing import Any

# The part of the configuration that a stage may see, and so reruns for.
_KEYS = {
    "priors": ("priors",),
    "light_curve": ("light_curve",),
    "times": ("times.search", "times.min_snr"),
    "detrend": ("detrend",),
    "segments": ("segments", "min_transits"),
    "epochs": ("epochs", "seed"),
    "fold": ("fold", "min_transits"),
    "regress": ("year",),
    "joint": ("joint", "seed", "year"),
    "vet": ("vet", "joint.nu0", "seed", "year"),
    "curved": ("curved.bic_margin",),
    "data_figures": ("year",),
    "population": ("synthetic.population", "seed", "year"),
    "inject": ("synthetic.population", "synthetic.priors", "seed", "year"),
    "inject_real": (
        "synthetic.population",
        "synthetic.priors",
        "detrend",
        "segments",
        "seed",
        "year",
    ),
    "study": ("seed",),
    "demo_star": ("seed", "year"),
}

# The stages whose records go into a summary, in order.
FIT_STAGES = ("epochs", "fold", "regress", "joint", "vet")
PREPARE_STAGES = ("light_curve", "times", "detrend", "segments", "priors")


def stage_settings(stage: str, config: Mapping[str, Any]) -> dict[str, Any]:
    """Keyed by the last part of each name."""
    settings = {}
    for key in _KEYS.get(stage, ()):
        section, _, name = key.rpartition(".")
        settings[name] = config[section][name] if section else config[name]
    return settings
