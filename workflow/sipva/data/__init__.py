"""Catalogs, file readers and stored formats."""
