# The inputs and settings of ../own_targets.smk that depend on a wildcard.


def described_system(wildcards):
    system = own_target(wildcards.own).system
    return system and asdict(system) | system.older_keys()


def required_own_table(wildcards):
    if not OWN_TARGETS:
        sys.exit("Error: The targets setting must name a table with at least one planet to fit.")
    return "results/targets.csv"
