from job import Job, run
from sipva.inference.warm_up import load_kernels


def main(job: Job) -> None:
    load_kernels()


run(main)
