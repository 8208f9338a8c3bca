"""The one parameter vector that every fit uses. A fit frees some entries and fixes the rest."""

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
    # A second passband has its own limb darkening, and a factor on its depth for crowding.
    "q1_second",
    "q2_second",
    "depth_second",
)
PERIOD, SIZE, DENSITY, Q1, Q2, H, K, B, BDOT, OFFSET, LOG_NOISE = range(11)
Q1_SECOND, Q2_SECOND, DEPTH_SECOND = range(11, len(NAMES))
