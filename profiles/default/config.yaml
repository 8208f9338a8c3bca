# Snakemake applies this to every run; it looks for it only here, beside the Snakefile.
# One KOI's bad input must not stop the others.
keep-going: true
# At most this many downloads at once, however many cores there are.
resources:
  archive_connections: 3
# A job that was killed midway is simply run again.
rerun-incomplete: true
# The default scheduler starts a solver for every job, and these jobs are short.
scheduler: greedy
# Each rule has a hash of its code as a parameter. Snakemake's own `code` trigger would add
# nothing but reruns after an edit of a comment.
rerun-triggers: [mtime, params, input, software-env]
