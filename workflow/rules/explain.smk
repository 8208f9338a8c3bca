# What the drifts of the sample's KOIs mean, star by star.

from importlib.util import find_spec

from sipva.records.koi import host_number


include: "inputs/explain.smk"


rule explanation:
    """The causes and the future of the drifts of one star's KOIs."""
    input:
        unpack(explanation_inputs),
    output:
        explanation="{root}/explain/{host}/explanation.json",
        companions="{root}/explain/{host}/companions.csv",
        page="{root}/explain/{host}/report.html",
        figures=directory("{root}/explain/{host}/figures"),
        record="{root}/explain/{host}/records/explanation.json",
    log:
        "{root}/explain/{host}/logs/explanation.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("explanation.py"),
        known=known_of_star,
        has_rebound=bool(find_spec("rebound")),
        seed=CONFIG["seed"],
    script:
        "../scripts/explanation.py"


rule explain:
    """What the drifts mean, for the KOIs in the configuration."""
    input:
        all_explanations,
