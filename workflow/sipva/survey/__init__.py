"""The search of many planets: which to fit, fitting them safely, and what the whole shows."""
