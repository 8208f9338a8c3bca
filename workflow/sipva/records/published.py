"""Values printed in Liu & Pu (arXiv:2411.06452). They are for comparison, and reach no fit."""

# ruff: noqa: E501

from typing import NamedTuple


class PublishedFit(NamedTuple):
    """A row of the paper's Table 1. Rates are per year."""

    slope_if: float
    slope_if_err: float
    z_if: float
    bdot: float
    bdot_plus: float
    bdot_minus: float
    z_sipva: float
    b0: float
    b0_plus: float
    b0_minus: float
    period: float
    radius_earth: float


# The text gives one more digit for the bdot of 377.02 than the table does.
TABLE_1 = {
    "103.01": PublishedFit(-0.053, 0.009, -5.755, -0.126, 0.008, 0.005, -15.302, 0.479, 0.013, 0.013, 14.911, 2.62),
    "137.02": PublishedFit(-0.032, 0.008, -3.945, -0.02, 0.003, 0.003, -6.102, 0.458, 0.028, 0.031, 14.859, 5.94),
    "139.01": PublishedFit(-0.007, 0.007, -0.982, -0.014, 0.003, 0.003, -4.258, 0.662, 0.02, 0.021, 224.779, 7.67),
    "142.01": PublishedFit(-0.003, 0.002, -1.53, -0.002, 0.001, 0.001, -1.311, 0.683, 0.024, 0.025, 10.916, 3.93),
    "209.02": PublishedFit(-0.008, 0.004, -2.265, -0.01, 0.002, 0.003, -3.795, 0.549, 0.041, 0.045, 18.796, 7.39),
    "377.01": PublishedFit(0.03, 0.009, 3.536, 0.002, 0.002, 0.002, 0.737, 0.398, 0.022, 0.025, 19.271, 7.74),
    "377.02": PublishedFit(0.008, 0.002, 3.523, 0.0101, 0.0012, 0.0012, 8.509, 0.702, 0.009, 0.009, 38.908, 7.98),
    "460.01": PublishedFit(-0.012, 0.012, -0.96, -0.059, 0.017, 0.018, -3.239, 0.349, 0.053, 0.054, 17.588, 4.03),
    "806.01": PublishedFit(-0.029, 0.027, -1.073, -0.046, 0.012, 0.015, -3.039, 0.398, 0.051, 0.055, 143.206, 8.9),
    "841.02": PublishedFit(-0.003, 0.003, -1.145, -0.01, 0.003, 0.003, -3.017, 0.754, 0.02, 0.024, 31.33, 6.5),
    "872.01": PublishedFit(-0.012, 0.004, -3.096, -0.029, 0.003, 0.003, -8.558, 0.712, 0.016, 0.017, 33.601, 8.46),
    "1320.01": PublishedFit(0.007, 0.008, 0.802, 0.011, 0.005, 0.004, 2.068, 0.41, 0.063, 0.089, 10.507, 9.01),
    "1423.01": PublishedFit(0.001, 0.034, 0.036, -0.003, 0.036, 0.037, -0.086, 0.15, 0.113, 0.094, 124.420, 10.3),
    "1856.01": PublishedFit(0.005, 0.021, 0.226, 0.012, 0.05, 0.046, 0.248, 0.2, 0.149, 0.134, 46.299, 4.33),
    "2698.01": PublishedFit(0.005, 0.027, 0.198, -0.017, 0.031, 0.031, -0.547, 0.209, 0.104, 0.124, 87.972, 3.39),
    "2770.01": PublishedFit(0.003, 0.047, 0.066, 0.013, 0.058, 0.053, 0.224, 0.156, 0.147, 0.109, 205.386, 2.11),
}  # fmt: skip

# The synthetic study, section 4.4.
MEDIAN_SNR: dict[float, float] = {5: 21.0, 10: 50.5, 20: 101.0, 30: 105.7, 50: 163.4}
AUC = {"sipva": 0.99, "informed": 0.99, "individual": 0.95, "tdv": 0.96}
FALSE_POSITIVES = "0/50"
LONG_TRANSIT_PERCENT = "12 to 22"
TRANSITS_PER_SYSTEM = "30 to 100"
INJECTED_BDOT = "0.01 to 0.03"
