"""Users' files in; stored products in and out, of every format version."""
