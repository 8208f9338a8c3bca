"""Is b(t) a straight line? Four curves fitted to each transit's own b², compared by BIC."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares, minimize_scalar

from sipva.arrays import Floats
from sipva.records.curves import CurveFit, Curves
from sipva.records.robust import RobustFit

# In order of size. Time is in years from the middle of the data.
PARAMETERS = {
    "constant": ("b_mid",),
    "linear": ("b_mid", "bdot"),
    "quadratic": ("b_mid", "bdot", "bddot"),
    "sinusoid": ("b_mid", "bdot", "sine", "cosine", "period_years"),
}
_SPARE_TRANSITS = 3
_OVERSAMPLING = 8


def _curve(parameters: Mapping[str, float], time: Floats) -> Floats:
    """Signed b: unlike the paper's line, these may pass through zero."""
    get = parameters.get
    phase = 2 * np.pi * time / get("period_years", 1.0)
    wave = get("sine", 0.0) * np.sin(phase) + get("cosine", 0.0) * np.cos(phase)
    return parameters["b_mid"] + get("bdot", 0.0) * time + get("bddot", 0.0) * time**2 / 2 + wave


def apparent_b2(parameters: Mapping[str, float], time: Floats) -> Floats:
    """The transits share an error in b², which would otherwise pass for a bend in b."""
    return _curve(parameters, time) ** 2 + parameters.get("b2_offset", 0.0)


def _excess_scatter(residual: Floats, error: Floats) -> tuple[float, float]:
    """The likeliest scatter beyond `error`, and -2 ln L with it."""

    def deviance(excess: float) -> float:
        variance = error**2 + excess**2
        return float(np.sum(residual**2 / variance + np.log(variance)))

    best = minimize_scalar(
        deviance, bounds=(0, np.abs(residual).max() + 1e-9), options={"xatol": 1e-7}
    )
    return float(best.x), float(best.fun)


def _period_limits(time: Floats) -> tuple[float, float]:
    """From four transits a cycle up to the data's span, beyond which a parabola does as well."""
    return min(4 * float(np.median(np.diff(np.unique(time.round(3))))), np.ptp(time) / 2), float(
        np.ptp(time)
    )


def _best_wave(time: Floats, b2: Floats, error: Floats, b_mid: float) -> dict[str, float]:
    """A start for the sinusoid, from a scan in period with b² taken as linear in it."""
    shortest, longest = _period_limits(time)
    trials = []
    for frequency in np.arange(1 / longest, 1 / shortest, 1 / (_OVERSAMPLING * longest)):
        phase = 2 * np.pi * frequency * time
        design = np.column_stack([np.ones(len(time)), time, np.sin(phase), np.cos(phase)])
        terms = np.linalg.lstsq(design / error[:, None], b2 / error)[0]
        trials.append((np.sum(((b2 - design @ terms) / error) ** 2), frequency, *terms[2:]))
    _, frequency, sine, cosine = min(trials)
    period = float(np.clip(1 / frequency, shortest, longest))
    return {"sine": sine / (2 * b_mid), "cosine": cosine / (2 * b_mid), "period_years": period}


def _fit(model: str, time: Floats, b2: Floats, error: Floats, level_err: float) -> CurveFit:
    names = ("b2_offset", *PARAMETERS[model])
    slope, level = np.polyfit(time, b2, 1, w=1 / error)
    b_mid = float(np.sqrt(max(level, 0.01)))
    start = {"b2_offset": 0.0, "b_mid": b_mid, "bdot": slope / (2 * b_mid), "bddot": 0.0}
    low, high = np.full(len(names), -np.inf), np.full(len(names), np.inf)
    low[1] = 0.0
    if model == "sinusoid":
        start |= _best_wave(time, b2, error, b_mid)
        low[-1], high[-1] = _period_limits(time)

    def misfit(values: Floats, scale: Floats | float) -> Floats:
        expected = apparent_b2(dict(zip(names, values, strict=True)), time)
        return np.append((b2 - expected) / scale, values[0] / level_err)

    values, excess = np.array([start[name] for name in names]), 0.0
    for _ in range(3):
        fit = least_squares(misfit, values, bounds=(low, high), args=(np.hypot(error, excess),))
        values = fit.x
        excess, deviance = _excess_scatter(misfit(values, 1.0)[:-1], error)
    errors = np.sqrt(np.diag(np.linalg.pinv(fit.jac.T @ fit.jac)))
    return CurveFit(
        bic=deviance + (values[0] / level_err) ** 2 + len(names) * np.log(len(time)),
        excess_scatter=excess,
        parameters=dict(zip(names, values.tolist(), strict=True)),
        errors=dict(zip(names, errors.tolist(), strict=True)),
    )


def compare_curves(fit: RobustFit, margin: float) -> Curves:
    """Every model that the transits can constrain, and the smallest within `margin` of the best.

    Each has its own excess scatter, so noise that the errors miss cannot favour a larger model.
    """
    years, b2, error = fit.transits.years, fit.transits.b2, fit.transits.b2_err
    middle = (years[0] + years[-1]) / 2
    level_err = float(np.std((fit.samples.b0 + fit.samples.bdot * middle) ** 2))
    models = {
        name: _fit(name, years - middle, b2, error, level_err)
        for name, parameters in PARAMETERS.items()
        if len(years) >= len(parameters) + _SPARE_TRANSITS or name == "constant"
    }
    least = min(model.bic for model in models.values())
    models = {name: replace(model, delta_bic=model.bic - least) for name, model in models.items()}
    preferred = next(name for name, model in models.items() if model.delta_bic <= margin)
    return Curves(preferred, middle, models)
