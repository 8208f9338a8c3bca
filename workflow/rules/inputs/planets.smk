# The inputs and settings of ../planets.smk that depend on a wildcard.

PLANET_SUMMARIES = expand("{folder}/summary.json", folder=PLANETS)


def planet_mirror_files(wildcards):
    from sipva.catalogs.inputs import mirror_files

    return mirror_files(PLANETS[wildcards.planet], PLANNER)


@cache
def marked_for_refresh(system):
    is_wanted = CONFIG["downloads"]["refresh"] and not snakemake_internals.is_cluster_job(workflow)
    if is_wanted and Path(system).exists():
        ending.make_again(system)
    return ending.if_marked(system)


def planet_asked_again(wildcards):
    return marked_for_refresh(f"{wildcards.planet}/system.json")


def required_planet_table(wildcards):
    if not PLANETS:
        sys.exit("Error: Name at least one planet, as in --config planets='WASP-33 b,TOI-216.02'.")
    return "results/planets.csv"


def planet_systems(wildcards):
    required_planet_table(wildcards)
    return expand("{folder}/system.json", folder=PLANETS)
