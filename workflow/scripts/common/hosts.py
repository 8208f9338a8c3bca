"""A batch's planets, injected into the real light curves that a rule names."""

from collections.abc import Iterator, Sequence

from common.running import snakemake
from sipva.records.priors import Priors
from sipva.records.summary import Step
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.store.formats import from_plain, read_json, read_record, read_records
from sipva.store.light_curves import read_light_curve
from sipva.synthetic.observation import Observed, OffsetPriorSettings, offset_priors
from sipva.synthetic.population import PopulationSettings, SyntheticSystem
from sipva.synthetic.real_noise import inject_into_star


def read_hosts() -> list[Observed]:
    inputs = snakemake.input
    return [
        Observed(read_light_curve(curve), read_record(system, System), read_records(times, Transit))
        for system, curve, times in zip(inputs.systems, inputs.curves, inputs.times, strict=True)
    ]


def injected_stars(hosts: Sequence[Observed], step: Step) -> Iterator[tuple[Observed, Priors, int]]:
    """Each with its priors and its host's index. They are too large to hold at once."""
    params, systems = snakemake.params, read_json(snakemake.input.truth)["systems"]
    population = PopulationSettings(**params.population, year=params.year)
    for index, stored in zip(params.indices, systems, strict=True):
        system, turn = from_plain(SyntheticSystem, stored), index % len(hosts)
        priors = offset_priors(system, OffsetPriorSettings(**params.priors), None, params.seed)
        step.warn(system.name, [f"The noise is that of {hosts[turn].system.title}."])
        yield inject_into_star(system, priors, hosts[turn], population, params.seed), priors, turn
