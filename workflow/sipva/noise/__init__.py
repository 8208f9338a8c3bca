"""A star's noise: a Gaussian process, and its flares."""
