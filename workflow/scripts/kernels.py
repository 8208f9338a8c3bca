"""Compile the kernels once, before the fits start together."""

from common.running import running
from sipva.paper.warm_up import load_kernels
from sipva.transits.kernels import load_robust_kernels

with running():
    load_kernels()
    load_robust_kernels()
