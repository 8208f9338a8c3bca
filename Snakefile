from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/ending.smk"
include: "workflow/rules/download.smk"
include: "workflow/rules/prepare.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/robust.smk"
include: "workflow/rules/kepler.smk"
include: "workflow/rules/explain.smk"
include: "workflow/rules/own_targets.smk"
include: "workflow/rules/planets.smk"
include: "workflow/rules/survey.smk"
include: "workflow/rules/synthetic.smk"
include: "workflow/rules/extended.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/demo.smk"


rule all:
    """Everything in the paper, and any targets of your own."""
    default_target: True
    input:
        rules.kepler.input,
        rules.synthetic.input,
        OWN_SUMMARIES,
        PLANET_SUMMARIES,
        "results/report.html",
