"""The robust fit: one model of all the transits, and the drift that it gives."""
