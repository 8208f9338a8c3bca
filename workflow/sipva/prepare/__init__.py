"""From a light curve to transit segments: times, detrending, cuts and folding."""
