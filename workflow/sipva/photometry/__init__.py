"""What a series of times and fluxes shows of itself: its cadences, clock, repeats and faults."""
