"""What a survey's catalog says of the chance of finding a drift."""

from scipy.stats import norm


def detection_probability(entry, duration_rate):
    """The normal curve through the rates that are a candidate 5 and 9 times in 10."""
    half, most = entry.duration_rate_complete50, entry.duration_rate_complete90
    return float(norm.cdf(norm.ppf(0.9) * (abs(duration_rate) - half) / (most - half)))
