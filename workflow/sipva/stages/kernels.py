"""Compile the kernels once, before the fits start together."""

from sipva.paper.warm_up import load_kernels
from sipva.stages.job import Job


def run(job: Job) -> None:
    load_kernels()
