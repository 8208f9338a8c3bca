"""Transit geometry and light curves: arrays in, arrays out."""
