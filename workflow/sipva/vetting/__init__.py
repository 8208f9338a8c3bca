"""The checks of a robust fit, and its verdict."""
