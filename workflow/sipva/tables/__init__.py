"""Text tables, and the catalogs and transit times that come as tables."""
