# The inputs and settings of ../explain.smk that depend on a wildcard.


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
