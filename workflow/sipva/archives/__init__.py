"""Mirrors and downloads. Only these modules use the network."""
