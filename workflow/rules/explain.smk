# What the drifts of the sample's KOIs mean, star by star.

from importlib.util import find_spec

from sipva.records.koi import host_number


def fitted_kois(root):
    return {f: koi for f, koi in sample_kois(root).items() if f not in absent_kois(root)}


def explanation_inputs(wildcards):
    kois = fitted_kois(wildcards.root)
    folders = [folder for folder, koi in kois.items() if host_number(koi) == int(wildcards.host)]
    if not folders:
        sys.exit(f"Error: The kois setting has no KOI of star {wildcards.host} that has data.")
    files = {
        "systems": "system.json",
        "stars": "star.json",
        "light_curves": "light_curve.npz",
        "vettings": "vetting.json",
        "measures": "transit_measures.csv",
        "samples": "robust_posterior.npz",
    }
    return {key: [f"{folder}/{name}" for folder in folders] for key, name in files.items()}


def known_of_star(wildcards):
    """The settings that are by KOI or by star, for this star only."""
    host, settings = int(wildcards.host), dict(CONFIG["explain"])
    masses = settings.pop("planet_masses").items()
    for key in ("star_mass", "star_inclination", "projected_obliquity", "obliquity"):
        settings[key] = settings[key].get(wildcards.host)
    return {"masses": {k: m for k, m in masses if host_number(k) == host}, "assumed": settings}


def all_explanations(wildcards):
    hosts = dict.fromkeys(map(host_number, fitted_kois("results").values()))
    if not hosts:
        sys.exit("Error: None of the KOIs in the kois setting has data, so none can be explained.")
    return [f"results/explain/{host}/explanation.json" for host in hosts]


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
