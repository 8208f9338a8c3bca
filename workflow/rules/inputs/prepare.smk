# The inputs and settings of ../prepare.smk that depend on a wildcard.


def light_curve_inputs(wildcards):
    own = own_target(wildcards.target)
    return {"light_curves": own.files} if own else koi_inputs("light_curves", wildcards.target)


def reading_settings(wildcards):
    own = own_target(wildcards.target)
    return CONFIG["light_curve"] | (own.read_options if own else {})


def named_times_files(wildcards):
    own = own_target(wildcards.target)
    return own.times_files if own and CONFIG["times"]["use_tables"] else {}


def times_inputs(wildcards):
    folder = wildcards.target
    if own_target(folder):
        return {"times_files": list(named_times_files(wildcards).values())}
    if folder in PLANETS:
        return koi_inputs("times_files", folder) | koi_inputs("holczer", folder)
    if folder.startswith(DEMO):
        return {"times_files": [DEMO_TIMES] if CONFIG["times"]["use_tables"] else []}
    return {"times_files": PLANNER.times_files(name_of(folder)), **koi_inputs("holczer", folder)}
