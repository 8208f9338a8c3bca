"""Simulated systems and the statistics of their recovery."""
