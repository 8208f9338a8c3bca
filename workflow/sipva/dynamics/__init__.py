"""What a drift implies: its cause and its future."""
