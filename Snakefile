from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/catalog.smk"
include: "workflow/rules/prepare.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/kepler.smk"
include: "workflow/rules/synthetic.smk"
include: "workflow/rules/demo.smk"
include: "workflow/rules/ending.smk"


rule all:
    default_target: True
    input:
        rules.kepler.input,
        rules.synthetic.input,
