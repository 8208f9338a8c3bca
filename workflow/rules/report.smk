# The report.


rule page:
    """The page that a person opens. It shows whatever results its folder holds."""
    input:
        report_inputs,
    output:
        "{root}/report.html",
        "{root}/records/report.json",
    log:
        "{root}/logs/report.log",
    conda:
        ENVIRONMENT
    params:
        **stage("report"),
    script:
        "../scripts/stage.py"
