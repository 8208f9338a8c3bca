"""A posterior as samplers see it: segments and priors behind a few array methods."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sipva.arrays import Floats
from sipva.errors import InputError
from sipva.model.exposures import BLOCK, pack_exposures
from sipva.model.geometry import scaled_axis, total_duration
from sipva.model.occultation import dip_table
from sipva.model.transit import SHAPE_WORK
from sipva.paper import kernels, likelihood
from sipva.paper.coordinates import Frame
from sipva.paper.parameters import BDOT, DENSITY, PERIOD, SIZE, B, H, K, band_names, parameter_names
from sipva.records.priors import Prior
from sipva.records.transit import Segment

# Nothing is known of a further passband, beyond that crowding changes a depth by tens of percent.
BAND_PRIORS = {"q1": Prior.uniform(0, 1), "q2": Prior.uniform(0, 1), "depth": Prior(1, 0.3, 0.1)}
# The noise sets how wide the others range, and b and the limb darkening where their ridge lies.
_LEADING = ("log_noise", "b", "density", "q1", "q2", "size")


class Posterior:
    """The posterior of the parameters named in `priors`; any not named is fixed at zero.

    A *point* holds the free entries, in sampling coordinates if `transformed`. *Parameters*
    are full vectors in the order of `names`. Both come in rows.
    """

    def __init__(
        self,
        segments: Sequence[Segment],
        priors: Mapping[str, Prior],
        *,
        size_power: int,
        noise: Floats,
        years: Floats,
        transformed: bool,
        profile: bool = False,
    ) -> None:
        band = np.array([segment.band for segment in segments], dtype=np.int64)
        priors, self.names = dict(priors), parameter_names(int(band.max()) + 1)
        for further in set(band.tolist()) - {0}:
            priors |= {own: BAND_PRIORS[name] for name, own in band_names(further).items()}
        self.priors = [priors.get(name, Prior.fixed(0.0)) for name in self.names]
        self.free = np.array([i for i, prior in enumerate(self.priors) if prior.sigma != 0])
        rank = {name: place for place, name in enumerate(_LEADING)}
        self.order = np.argsort(
            [rank.get(self.names[i], len(rank)) for i in self.free], kind="stable"
        )
        self.size_power = size_power
        exposures = pack_exposures(
            [segment.time - segment.centre for segment in segments],
            [segment.exposure for segment in segments],
            [segment.samples for segment in segments],
        )
        rows = [(p.mean, 1 / p.sigma if p.sigma else 0.0, *p.bounds) for p in self.priors]
        self.problem = likelihood.LikelihoodInputs(
            exposures=exposures,
            dips=1 - np.concatenate([segment.flux for segment in segments]),
            weights=1 / noise**2,
            years=np.array(years, dtype=np.float64),
            band=band,
            bands=int(band.max()) + 1,
            table=dip_table(),
            prior=np.array(rows, dtype=np.float64).T.copy(),
            free=self.free,
            frame=Frame(size_power, "bdot" in priors, float(years[-1] / 2), float(years.var())),
            transformed=transformed,
            profile=profile,
            theta=np.empty(len(self.names)),
            work=np.empty(SHAPE_WORK),
            model=np.empty(BLOCK * np.diff(exposures.first_block).max()),
        )

    @property
    def prior_centre(self) -> Floats:
        return self.problem.prior[likelihood.MEAN].copy()

    def log_probability(self, points: Floats) -> Floats:
        return likelihood.log_posteriors(self.problem, np.ascontiguousarray(points))

    def evolve(self, *arguments: Any) -> Floats:
        return kernels.evolve_posterior(self.problem, *arguments)

    def advance(self, *arguments: Any) -> Floats:
        return kernels.advance_posterior(self.problem, *arguments)

    def parameters(self, points: Floats) -> Floats:
        """Parameters for points of any leading shape."""
        rows = np.ascontiguousarray(points).reshape(-1, len(self.free))
        return likelihood.parameters_of(self.problem, rows).reshape(*points.shape[:-1], -1)

    def points(self, parameters: Floats) -> Floats:
        return likelihood.points_of(self.problem, np.ascontiguousarray(parameters))

    def model_flux(self, parameters: Floats, b: Floats | None = None) -> list[Floats]:
        """The model at each segment's exposures; `b`, one for each, replaces the straight line."""
        b = parameters[B] + parameters[BDOT] * self.problem.years if b is None else b
        flux = 1 - likelihood.model_dips(self.problem, np.ascontiguousarray(parameters), b)
        return np.split(flux, self.problem.exposures.first_point[1:-1])

    def radius_ratio(self, parameters: Floats) -> Floats:
        return parameters[..., SIZE] ** (1 / self.size_power)

    def duration(self, parameters: Floats) -> Floats:
        """T14 of the first transit, in days."""
        period, h, k = (parameters[..., i] for i in (PERIOD, H, K))
        root_e = np.sqrt(h * h + k * k)
        axis, p = scaled_axis(period, parameters[..., DENSITY]), self.radius_ratio(parameters)
        return total_duration(period, axis, p, parameters[..., B], root_e * h, root_e * k)

    def draw(
        self, count: int, rng: np.random.Generator, instead: Mapping[str, Prior] | None = None
    ) -> Floats:
        """Allowed points drawn from the priors, or for some parameters from `instead`."""
        sources = [(instead or {}).get(n, p) for n, p in zip(self.names, self.priors, strict=True)]
        kept = np.empty((0, len(self.free)))
        for _ in range(200):
            columns = [
                rng.uniform(*p.bounds, count)
                if p.sigma is None
                else rng.normal(p.mean, p.sigma, count)
                for p in sources
            ]
            drawn = np.column_stack(columns)
            # A negative b would pass for its mirror image once transformed.
            points = self.points(drawn[drawn[:, B] >= 0])
            kept = np.concatenate([kept, points[np.isfinite(self.log_probability(points))]])
            if len(kept) >= count:
                return kept[:count]
        raise InputError("The priors allow no transiting orbit that clears the star.")
