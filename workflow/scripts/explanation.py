"""The causes and the future of the drifts of one star's KOIs."""

from pathlib import Path

from common.running import running, snakemake
from sipva.dynamics.findings import find_causes
from sipva.dynamics.inputs import FittedPlanet, assumptions, known_planets
from sipva.dynamics.sentences import statements
from sipva.figures.results import write_explanation_folder
from sipva.store.light_curves import read_light_curve
from sipva.store.result_folder import read_system
from sipva.store.robust_files import read_robust_fits

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    fitted = [
        FittedPlanet(
            name,
            read_system(inputs.systems[i], inputs.stars[i]),
            fit,
            read_light_curve(inputs.light_curves[i])[0].zero,
        )
        for i, files in enumerate(
            zip(inputs.vettings, inputs.measures, inputs.samples, strict=True)
        )
        for name, fit in read_robust_fits(*files).items()
    ]
    given = assumptions(fitted, seed=params.seed, **params.known["assumed"])
    findings = find_causes(
        known_planets(fitted, given.star_mass, params.known["masses"], {}), given
    )
    write_explanation_folder(Path(outputs.explanation).parent, findings, statements(findings))
