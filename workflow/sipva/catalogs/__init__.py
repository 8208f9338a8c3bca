"""From the name of a planet to its system and its files, through every table that lists it."""
