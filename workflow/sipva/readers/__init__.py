"""People's photometry, from files and from Python, as light curves."""
