"""The parameter vector of the paper's fits (equations 1, 24, 31 and 32 of Liu & Pu).

A fit frees some entries and fixes the rest.
"""

NAMES = (
    "period",  # days
    "size",  # p or p², whichever carries the prior
    "density",  # g/cm³
    "q1",
    "q2",
    "h",  # sqrt(e) cos ω
    "k",  # sqrt(e) sin ω
    "b",  # at the first transit
    "bdot",  # per year
    "offset",  # days from the segment's centre to least separation
    "log_noise",  # natural log of the factor on the noise scales
)
PERIOD, SIZE, DENSITY, Q1, Q2, H, K, B, BDOT, OFFSET, LOG_NOISE = range(len(NAMES))

# Each further passband adds its own limb darkening, and a factor on its depth for crowding.
PER_BAND = ("q1", "q2", "depth")
FIRST_BAND_ENTRY, BAND_ENTRIES = len(NAMES), len(PER_BAND)


def band_names(band: int) -> dict[str, str]:
    """What PER_BAND is called in passband `band`, from 1: ``q1_second``, then ``q1_3``."""
    return {name: f"{name}_{'second' if band == 1 else band + 1}" for name in PER_BAND}


def parameter_names(bands: int) -> tuple[str, ...]:
    # Even a fixed entry draws random numbers, so released seeds need room for two passbands.
    further = (name for band in range(1, max(bands, 2)) for name in band_names(band).values())
    return *NAMES, *further
