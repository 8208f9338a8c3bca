"""One planet from light curve to result, in memory. The workflow's rules take the same steps."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from sipva.journal import Journal
from sipva.paper.catalog_priors import PriorSettings, planet_priors
from sipva.paper.epoch_fit import EpochSettings, fit_epochs
from sipva.paper.fold import FoldSettings, fold
from sipva.paper.joint_fit import JointSettings, fit_joint
from sipva.paper.regression import epoch_trends
from sipva.paper.warm_up import load_kernels
from sipva.prepare.detrend import DetrendSettings, detrend
from sipva.prepare.dilution import with_dilution
from sipva.prepare.requirements import measured_depth, require_transits
from sipva.prepare.segmentation import SegmentSettings, cut_segments
from sipva.prepare.times import TimesSettings, transit_times
from sipva.records.analysis import Analysis, PaperChain
from sipva.records.epoch import used_fits
from sipva.records.light_curve import LightCurve
from sipva.records.priors import LimbDarkening
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.seeds import stream
from sipva.settings import RobustSettings
from sipva.summary import planet_summary, summarise
from sipva.tables.measured_times import MeasuredTimes
from sipva.transits.noise_model import model_noise
from sipva.units import time_label
from sipva.vetting.curved import compare_curves
from sipva.vetting.vetted_fit import fit_robust

Config = Mapping[str, Any]


def paper_chain(
    system: System,
    light_curve: Sequence[LightCurve],
    transits: Sequence[Transit],
    limb_darkening: LimbDarkening | None,
    config: Config,
    journal: Journal,
) -> PaperChain:
    """Liu & Pu's method: divide by a trend, fit each transit, fold, and fit them all at once."""
    planet, name = system.target, system.target.name
    seed, year, fewest = config["seed"], config["year"], config["min_transits"]

    with journal.step("detrend", "Removing stellar variability", detrend=config["detrend"]) as step:
        detrending = DetrendSettings(**config["detrend"])
        detrended, step.warnings[name] = detrend(light_curve, system, transits, detrending)

    with journal.step(
        "segments", "Cutting out the transits", segments=config["segments"], min_transits=fewest
    ):
        cutting = SegmentSettings(**config["segments"])
        segments, candidates = cut_segments(detrended, planet, transits, cutting)
        require_transits(name, candidates, fewest)
        measured_depth(planet, segments)

    with journal.step("priors", "Setting priors", priors=config["priors"]) as step:
        widths = PriorSettings(**config["priors"])
        priors, step.warnings[name] = planet_priors(system, segments, limb_darkening, widths)

    with journal.step("epochs", "Fitting each transit", epochs=config["epochs"], seed=seed):
        load_kernels()
        sampling, threads = EpochSettings.from_config(config["epochs"]), min(os.cpu_count() or 1, 4)
        epoch_fits = fit_epochs(
            name, segments, priors, sampling, seed=seed, threads=threads, counted=journal.counted
        )

    with journal.step("fold", "Folding", fold=config["fold"], min_transits=fewest) as step:
        cuts = FoldSettings(**config["fold"])
        folded, epochs, step.warnings[name] = fold(segments, candidates, epoch_fits, priors, cuts)
        require_transits(name, epochs, fewest)

    with journal.step("regress", "Regressing b and duration", year=year) as step:
        trends, step.warnings[name] = epoch_trends(used_fits(epochs), year)

    with journal.step(
        "joint", "Fitting all transits at once", joint=config["joint"], seed=seed, year=year
    ) as step:
        pooling, rng = JointSettings.from_config(config["joint"]), stream(seed, name, "joint")
        joint, step.warnings[name] = fit_joint(folded, priors, pooling, year=year, rng=rng)

    return PaperChain(
        detrended=detrended,
        segments=segments,
        candidates=candidates,
        priors=priors,
        epoch_fits=epoch_fits,
        folded=folded,
        epochs=epochs,
        trends=trends,
        joint=joint,
    )


def analyse(
    system: System,
    light_curve: Sequence[LightCurve],
    measured_times: Mapping[str, MeasuredTimes],
    config: Config,
    journal: Journal,
    limb_darkening: LimbDarkening | None = None,
) -> Analysis:
    """Every product of `system`'s target.

    `measured_times` are by planet, for those that have any. `limb_darkening` is LDTk's, if the
    configuration asks for it. `journal` already holds the steps that read these inputs.
    """
    name, seed = system.target.name, config["seed"]

    search = {key: config["times"][key] for key in ("search", "min_snr")}
    with journal.step("times", "Placing the transits", **search) as step:
        transits, step.warnings[name] = transit_times(
            system.planets, light_curve, measured_times, TimesSettings(**search)
        )

    settings = RobustSettings.from_config(config)
    with journal.step("noise", "Modelling the star's noise", clip_sigma=settings.clip_sigma):
        noise = model_noise(light_curve, system, transits, settings)

    with journal.step("vet", "Making the robust fit", robust=asdict(settings), seed=seed):
        diluted, rng = with_dilution(light_curve, system.dilution), stream(seed, name, "robust")
        robust = fit_robust(diluted, system, transits, noise, settings, rng)

    curved, margin = None, config["curved"]["bic_margin"]
    if config["curved"]["enabled"]:
        with journal.step("curved", "Comparing curved models", bic_margin=margin):
            curved = compare_curves(robust, margin)

    paper = None
    if not config["robust_only"]:
        try:
            paper = paper_chain(system, light_curve, transits, limb_darkening, config, journal)
        except Exception as error:
            # Whatever stops the reproduction, the answer stands.
            journal.fail(name, error)

    epochs, trends, joint = (paper.epochs, paper.trends, paper.joint) if paper else ([], None, None)
    summary = planet_summary(
        summarise(name, robust, epochs, trends, joint, journal.steps),
        system,
        paper.priors if paper else None,
        curved,
        journal.steps,
        seed=seed,
        time_system=time_label(light_curve[0].zero),
    )
    return Analysis(
        system=system,
        light_curve=list(light_curve),
        transits=transits,
        noise=noise,
        robust=robust,
        measures=robust.transits,
        curved=curved,
        paper=paper,
        summary=summary,
        steps=journal.steps,
    )
