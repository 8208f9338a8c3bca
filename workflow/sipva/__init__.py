"""Simultaneous Impact Parameter Variation Analysis (Liu & Pu, arXiv:2411.06452)."""

__version__ = "0.1.0"
