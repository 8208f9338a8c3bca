"""What the scripts and the rules share. Unlike the library, it may know Snakemake."""
