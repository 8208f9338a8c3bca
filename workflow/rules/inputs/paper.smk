# The inputs and settings of ../paper.smk that depend on a wildcard.


def priors_inputs(wildcards):
    return {} if own_target(wildcards.target) else koi_inputs("limb_darkening", wildcards.target)


def epoch_threads(wildcards):
    """A study has other batches to fill the cores with."""
    return 1 if study_of(wildcards.unit) else 2
