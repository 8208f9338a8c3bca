"""What the dynamics needs to know about a star's planets."""

from dataclasses import dataclass, replace

from sipva.arrays import Bools, Floats, Ints
from sipva.records.planet import Measured


@dataclass(frozen=True, kw_only=True)
class KnownPlanet:
    name: str
    period: float  # days
    mass: Measured | None = None  # in Earth masses, if the user knows it


@dataclass(frozen=True, kw_only=True)
class PlanetDrift(KnownPlanet):
    """A planet's measured drift. Rates are per Julian year, and times are in days."""

    verdict: str
    simulated: bool
    time_zero: float | None  # the BJD that times count from, if it is known
    reference_time: float  # the middle of the data, when b is b0

    # Posterior samples, paired by row.
    b0: Floats  # not negative
    bdot: Floats
    b2dot: Floats
    p: Floats
    a_over_r: Floats  # of the circular orbit with the same speed in transit

    # One row for each transit that was used, in order of time.
    epoch: Ints
    time: Floats
    time_err: Floats
    b2: Floats  # apparent: it takes the speed to be the same in every transit
    b2_err: Floats
    speed_term: Floats  # K, the change in apparent b² per unit change in ln(speed)

    @property
    def detected(self) -> bool:
        """Whether the drift is worth explaining, as against an upper limit."""
        return self.verdict in ("drift", "doubtful")

    def with_transits(self, keep: Bools) -> "PlanetDrift":
        columns = ("epoch", "time", "time_err", "b2", "b2_err", "speed_term")
        return replace(self, **{name: getattr(self, name)[keep] for name in columns})
