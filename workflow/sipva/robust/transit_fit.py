"""From a light curve to the best-fitting shape, with the data cleaned and the nuisances learnt."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sipva.arrays import Floats
from sipva.errors import InputError
from sipva.records.light_curve import LightCurve
from sipva.records.planet import Planet
from sipva.records.robust import TransitFate
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.robust.centres import learn_timing_scatter, search_centres
from sipva.robust.layout import LN_DURATION, LN_P, MEAN_B2, Layout
from sipva.robust.nuisances import learn_nuisances
from sipva.robust.priors import first_priors
from sipva.robust.solver import Problem, Trial, gauss_newton
from sipva.settings import RobustSettings
from sipva.transits import likelihood as own
from sipva.transits.cleaning import (
    at_steady_brightness,
    learn_night_noise,
    screen_windows,
    without_flares,
    without_spikes,
)
from sipva.transits.groups import group_windows
from sipva.transits.predicted_centres import predict_centres
from sipva.transits.template import LEAST_MEDIAN_SNR, LONGEST_DUTY, Template, whiten_windows
from sipva.transits.windows import Windows

_LEAST_SNR = 5.0
_DURATIONS = 1.0, 0.35, 0.5, 0.7, 0.85, 1.2  # to start from, over the one given
_HIGH_B2, _STRAINED = 0.5, 2.5  # beyond either, a fit may have a better rival
ABSENT = "no transit shows at its time"
GLITCH = "a glitch far larger than the transit"


@dataclass(frozen=True)
class TransitFit:
    windows: Windows
    trial: Trial

    @property
    def shows_baseline(self) -> bool:
        duration = np.exp(self.trial.values[LN_DURATION])
        return self.windows.shows_baseline(duration, self.trial.scores.centre)


def require_usable(target: str, fates: Sequence[TransitFate], fewest: int) -> None:
    reasons = Counter(fate.reason for fate in fates if fate.reason)
    usable = len(fates) - reasons.total()
    if usable < fewest:
        why = "; ".join(f"{count}: {reason}" for reason, count in reasons.most_common())
        raise InputError(
            f"Only {usable} of the {len(fates)} observed transits of {target} are usable, "
            f"and a drift needs {fewest}" + (f" ({why})." if why else ".")
        )


def screened(
    windows: Windows,
    fates: Sequence[TransitFate],
    planet: Planet,
    duration: float,
    transits: Sequence[Transit],
    settings: RobustSettings,
) -> tuple[Windows, list[TransitFate]]:
    """The windows as `screen_windows` leaves them, and the fates brought up to date."""
    predicted = predict_centres(transits, windows.epoch)
    windows = screen_windows(windows, planet, duration, predicted, settings.clip_sigma)
    fates = [
        f if f.reason or f.epoch in windows.epoch else replace(f, reason=GLITCH) for f in fates
    ]
    require_usable(planet.name, fates, settings.min_transits)
    return windows, fates


def ingress_days(values: Floats) -> float:
    """Roughly; a grazing planet's lasts half the transit."""
    p, chord2 = np.exp(values[LN_P]), max(1 - values[MEAN_B2], 1e-3)
    return float(np.exp(values[LN_DURATION]) * min(p / (chord2 + p), 0.5))


def _first_trial(
    windows: Windows,
    parts: Sequence[LightCurve],
    system: System,
    duration: float,
    predicted: Floats,
    settings: RobustSettings,
) -> Trial:
    planet = system.target
    template = Template(planet, windows)
    centres = template.best_centres(duration, predicted)
    has_baseline = windows.shows_baseline(1.1 * duration, centres)
    matches = template.by_duration(duration * np.array(_DURATIONS), centres)
    duration, match = max(matches.items(), key=lambda pair: pair[1].snr)
    duration = min(duration, LONGEST_DUTY * planet.period.value)
    if match.snr < _LEAST_SNR or match.median_snr < LEAST_MEDIAN_SNR:
        raise InputError(
            f"No transit of {planet.name} shows at most of its {len(set(windows.epoch))} "
            "predicted times; check the period, t0 and their time system, or give measured "
            "times if they vary."
        )
    centres, scatter = search_centres(template, duration, match.depth, predicted)

    groups = group_windows(windows, parts)
    layout = Layout(groups, windows.origin, match.information + 1e-300, planet.period.value)
    light = 1 - (dilution.value if (dilution := groups.instruments[0].dilution) else 0)
    p = float(np.clip(template.p * np.sqrt(match.depth / light), 1e-3, 0.6))
    shape = np.zeros(layout.size)
    shape[[MEAN_B2, LN_DURATION, LN_P]] = template.b**2, np.log(duration), np.log(p)
    level_width = p**2 * (1 if has_baseline else 0.02)
    priors = first_priors(layout, system, shape, level_width, settings)
    values = np.where(np.arange(layout.size) <= LN_P, shape, priors.mean)
    data = whiten_windows(windows, ingress_days(values), layout.profile)
    return Trial(
        problem=Problem(data=data, layout=layout, predicted=predicted),
        priors=replace(priors, timing_scatter=scatter),
        values=values,
        depths=np.zeros(len(windows)),
        centres=centres,
    )


def _best_of_rivals(trial: Trial) -> Trial:
    """A V-shaped dip is a grazing planet's, or one with extreme limb darkening; try the other."""
    layout, priors, mean_b2 = trial.problem.layout, trial.priors, trial.values[MEAN_B2]
    if mean_b2 < _HIGH_B2 and priors.limb_darkening_misfit(layout, trial.values) < _STRAINED:
        return trial
    values, darkening = trial.values.copy(), np.append(layout.u_sum, layout.u_difference)
    values[darkening] = priors.mean[darkening]
    is_grazing = np.sqrt(max(mean_b2, 0)) + np.exp(values[LN_P]) > 1
    values[MEAN_B2] = _HIGH_B2 if is_grazing else 1.0
    values[LN_P] = min(values[LN_P] + (-0.3 if is_grazing else 0.4), np.log(0.5))
    held = priors.with_width(MEAN_B2, 0.0, values[MEAN_B2]).with_width(darkening, 0.0)
    rival = gauss_newton(replace(trial, priors=held, values=values), 2.0, 5)[0]
    rival = gauss_newton(rival.under(priors), 1.0, 15)[0]
    return learn_timing_scatter(rival) if rival.log_posterior > trial.log_posterior + 2 else trial


def _refitted(fit: TransitFit, windows: Windows) -> TransitFit:
    """On changed data, with the nuisances learnt again."""
    trial, problem = fit.trial, fit.trial.problem
    data = whiten_windows(windows, ingress_days(trial.values), problem.layout.profile)
    trial = replace(trial, problem=replace(problem, data=data), centres=trial.scores.centre)
    trial = learn_timing_scatter(trial)
    trial = trial.under(learn_nuisances(trial.linear, trial.priors))
    return TransitFit(windows, gauss_newton(trial, 0.1)[0])


def _model(fit: TransitFit, *, own_shapes: bool = False) -> tuple[Floats, Floats]:
    """The fitted flux less one, and the dips within it."""
    dips = fit.trial.dips(own_shapes=own_shapes)
    return fit.trial.transit_params[fit.windows.owner, own.LEVEL] - dips, dips


def absent_transits(fit: TransitFit) -> Floats:
    """By how many errors each transit is shallower than a third of the model's depth."""
    scores, depth = fit.trial.scores, fit.trial.transit_params[:, own.DEPTH]
    information = scores.information[:, own.DEPTH, own.DEPTH] + 1e-300
    expected = depth - fit.trial.depths
    measured = depth + scores.gradient[:, own.DEPTH] / information
    return np.where(measured < expected / 3, (expected - measured) * np.sqrt(information), 0.0)


def rough_fit(
    windows: Windows,
    parts: Sequence[LightCurve],
    system: System,
    duration: float,
    predicted: Floats,
    settings: RobustSettings,
) -> TransitFit:
    """Raises InputError if no transit shows."""
    trial = _first_trial(windows, parts, system, duration, predicted, settings)
    return TransitFit(windows, _best_of_rivals(learn_timing_scatter(trial)))


def refine_fit(fit: TransitFit, parts: Sequence[LightCurve], clip_sigma: float) -> TransitFit:
    model, dips = _model(fit)
    windows = learn_night_noise(fit.windows, parts, model)
    windows = at_steady_brightness(windows, model, dips)
    windows = without_flares(windows, model, dips, clip_sigma)
    # A transit of unusual length is the signal, so its ingress must not be clipped.
    fit = _refitted(fit, without_spikes(windows, *_model(fit, own_shapes=True), clip_sigma))
    # The first residuals held whatever the nuisances have since explained.
    windows = learn_night_noise(fit.windows, parts, _model(fit)[0])
    windows = without_flares(windows, *_model(fit), clip_sigma)
    return _refitted(fit, without_spikes(windows, *_model(fit, own_shapes=True), clip_sigma))
