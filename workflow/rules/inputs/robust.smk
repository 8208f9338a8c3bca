# The inputs and settings of ../robust.smk that depend on a wildcard.


def star_inputs(wildcards):
    if own_target(wildcards.target) or wildcards.target in PLANETS:
        return {}
    return koi_inputs("catalogs", wildcards.target) | koi_inputs("star", wildcards.target)


def curved_inputs(wildcards):
    return {"curved": f"{wildcards.target}/curved.json"} if CONFIG["curved"]["enabled"] else {}
