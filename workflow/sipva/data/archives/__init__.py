"""Downloads. Only these modules use the network."""
