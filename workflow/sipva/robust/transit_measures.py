"""Each transit's own b² and depth, by a linear fit about the joint model.

Every transit also gets its own centre, baseline level and baseline slope. So its b² rests on
its duration and shape alone: an error in folding, detrending or crowding does not reach it.
Being linear, the fit is as well behaved at b = 0 as anywhere, and may return b² below zero.
"""

from collections.abc import Sequence

import numpy as np

from sipva.arrays import Floats
from sipva.paper.noise import shrunk_scales
from sipva.paper.parameters import BDOT, OFFSET, B
from sipva.paper.posterior import Posterior
from sipva.records.transit import Segment
from sipva.records.vetting import TransitMeasures
from sipva.robust.regression import robust_slope

_B2_STEP = 1e-4
_TIME_STEP = 1e-4  # durations
_PARAMETERS_EACH = 5
_QUARTER_DAYS = 93.1  # Kepler rolled four times in each orbit of 372.5 d
# A transit with under this share of the usual information is all but unmeasured.
_LEAST_INFORMATION = 1e-2
# The linear fit holds while b² is about this close to the model's.
_LINEAR_RANGE = 0.05


def project_out(column: Floats, others: Floats) -> Floats:
    """What is left of `column` once the rows of `others` have explained all they can."""
    scaled = others / (np.linalg.norm(others, axis=1, keepdims=True) + 1e-300)
    return column - np.linalg.lstsq(scaled.T, column, rcond=1e-9)[0] @ scaled


def _measure(
    posterior: Posterior,
    segments: Sequence[Segment],
    parameters: Floats,
    b2: Floats,
    depth: Floats,
    nu0: float,
) -> TransitMeasures:
    """The fit about a model with the given b² and relative depth at each transit."""
    b2 = np.clip(b2, _B2_STEP, 1.0)
    later = parameters.copy()
    later[OFFSET] += _TIME_STEP * np.nan_to_num(posterior.duration(parameters), nan=0.1)
    models = zip(
        posterior.model_flux(parameters, np.sqrt(b2)),
        posterior.model_flux(parameters, np.sqrt(b2 + _B2_STEP)),
        posterior.model_flux(parameters, np.sqrt(b2 - _B2_STEP)),
        posterior.model_flux(later, np.sqrt(b2)),
        strict=True,
    )
    fits, residuals = [], []
    for segment, scale, (model, higher, lower, moved) in zip(segments, depth, models, strict=True):
        by_b2, by_depth = scale * (higher - lower) / (2 * _B2_STEP), model - 1
        nuisance = [moved - model, np.ones(len(model)), segment.time - segment.centre]
        misfit = segment.flux - 1 - scale * by_depth
        signals = (
            project_out(by_b2, np.array([by_depth, *nuisance])),
            project_out(by_depth, np.array([by_b2, *nuisance])),
        )
        fits.append([(signal @ misfit, signal @ signal + 1e-300) for signal in signals])
        residuals.append(project_out(misfit, np.array([by_b2, by_depth, *nuisance])))
    cadence = [segment.cadence for segment in segments]
    noise = shrunk_scales(residuals, nu0, cadence, _PARAMETERS_EACH)
    projection, size = np.array(fits).T
    change, error = projection / size, noise / np.sqrt(size)
    keep = error[0] ** -2 > _LEAST_INFORMATION * np.median(error[0] ** -2)

    time = np.array([segment.centre for segment in segments])
    quarter = np.array([segment.quarter for segment in segments])
    blocks = ((time - time[0]) // _QUARTER_DAYS).astype(np.int64)
    return TransitMeasures(
        epoch=np.array([segment.epoch for segment in segments])[keep],
        time=time[keep],
        years=posterior.problem.years[keep],
        b2=(b2 + change[0])[keep],
        b2_err=error[0][keep],
        depth=(depth + change[1])[keep],
        depth_err=error[1][keep],
        cadence=np.array(cadence)[keep],
        band=posterior.problem.band[keep],
        quarter=(quarter if quarter.min() >= 0 else blocks)[keep],
    )


def measure_transits(
    posterior: Posterior, segments: Sequence[Segment], shapes: Floats, nu0: float
) -> list[TransitMeasures]:
    """The measures under each row of `shapes`, a parameter vector; the first is the typical one.

    A first pass about the joint solution sets the trends about which the rest are made. That
    matters when the joint fit has mistaken a change of depth for one of b.
    """
    years = posterior.problem.years
    paths = (shapes[:, B, None] + shapes[:, BDOT, None] * years) ** 2
    depths = np.ones(len(years))
    first = _measure(posterior, segments, shapes[0], paths[0], depths, nu0)
    b2 = robust_slope(first.years, first.b2, first.b2_err)
    depth = robust_slope(first.years, first.depth, first.depth_err)
    if b2 and depth and max(b2.error, depth.error) * years[-1] < _LINEAR_RANGE:
        # Each shape has its own mean b², which its density and size go with.
        paths = b2.at(years) + (paths - paths[0]).mean(axis=1, keepdims=True)
        depths = np.clip(depth.at(years), 0.3, 3)
    return [
        _measure(posterior, segments, shape, path, depths, nu0)
        for shape, path in zip(shapes, paths, strict=True)
    ]
