"""Our own products, written and read in every format version."""
