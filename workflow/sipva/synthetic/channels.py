"""The statistics that can declare a drift."""

from typing import NamedTuple

THRESHOLD = 3.0


class Channel(NamedTuple):
    key: str
    column: str
    sign: int  # of the statistic when b rises
    label: str
    in_paper: bool


CHANNELS = (
    Channel("sipva", "z_sipva", 1, "SIPVA", True),
    Channel("individual", "z_if", 1, "Per-transit b", True),
    Channel("tdv", "z_tdv", -1, "Per-transit duration", True),
    Channel("informed", "z_sipva_informed", 1, "SIPVA, authors' prior", True),
    Channel("b2", "z_b2", 1, "SIPVA rate of b²", False),
    Channel("robust", "z_robust", 1, "Robust rate of b²", False),
)
