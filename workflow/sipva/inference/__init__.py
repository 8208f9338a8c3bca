"""Priors, samplers, the per-epoch and joint fits, and the regressions."""
