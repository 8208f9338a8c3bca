"""The simulated TESS planet of the archives. Releases before format 3 cannot import this."""

import numpy as np

from sipva.synthetic.injection import batman_transit
from standin_missions import write_product

T0, PERIOD, EXPOSURE = 2459001.0, 3.0, 1800 / 86400
SHAPE = {"period": PERIOD, "a_over_r": 10.0, "p": 0.07, "u1": 0.4, "u2": 0.25}


def write_sector(folder, sector, start, b):
    time = start + np.arange(0, 20, EXPOSURE)
    offset = (time - T0 + PERIOD / 2) % PERIOD - PERIOD / 2
    flux = batman_transit(offset, **SHAPE, b=b, exposure=EXPOSURE, samples=7)
    flux += 1e-4 * np.random.default_rng(sector).normal(size=len(time))
    write_product(folder, "TESS-SPOC", 77, sector, time - 2457000, flux, 1e-4)
