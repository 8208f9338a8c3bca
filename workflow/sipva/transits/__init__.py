"""The data around each transit, and its likelihood under the star's noise."""
