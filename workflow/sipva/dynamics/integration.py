"""The transits of interacting planets, from REBOUND's WHFast (Rein & Tamayo 2015).

Times are in days, G and the star's mass are 1, and the observer is far along +z.
"""

import ctypes
import importlib.util
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sipva.arrays import Floats, Ints

FEWEST_STEPS_PER_ORBIT = 20
_CORRECTOR_ORDER = 3
_NEWTON_STEPS = 4


class InitialOrbit(NamedTuple):
    """Osculating Jacobi elements at time 0. Angles are in radians."""

    mass: float  # over the star's
    period: float
    conjunction: float  # when the unperturbed orbit would transit
    e_cos: float
    e_sin: float
    height: float  # of the chord above the star's centre: b times the star's radius
    node: float  # on the sky


class Crossings(NamedTuple):
    """Closest approaches to the star's centre on the sky, whether or not they are transits."""

    time: Floats
    height: Floats  # signed
    speed: Floats  # on the sky


def rebound_is_installed() -> bool:
    return importlib.util.find_spec("rebound") is not None


def semi_major_axis(period: float) -> float:
    return (period / math.tau) ** (2 / 3)


def time_step(shortest_period: float, steps_per_orbit: int = FEWEST_STEPS_PER_ORBIT) -> float:
    return shortest_period / steps_per_orbit


def new_simulation(orbits: Sequence[InitialOrbit]) -> Any:
    """A REBOUND simulation at time 0, of `orbits` from the innermost out."""
    import rebound

    simulation = rebound.Simulation()
    simulation.add(m=1.0)
    for orbit in orbits:
        e, omega = math.hypot(orbit.e_cos, orbit.e_sin), math.atan2(orbit.e_sin, orbit.e_cos)
        true_anomaly = math.pi / 2 - omega
        anomaly = math.atan2(
            math.sqrt(1 - e * e) * math.sin(true_anomaly), e + math.cos(true_anomaly)
        )
        distance = semi_major_axis(orbit.period) * (1 - e * math.cos(anomaly))
        simulation.add(
            m=orbit.mass,
            P=orbit.period,
            e=e,
            omega=omega,
            M=anomaly - e * math.sin(anomaly) - math.tau * orbit.conjunction / orbit.period,
            inc=math.acos(min(max(orbit.height / distance, -1), 1)),
            Omega=orbit.node,
        )
    simulation.move_to_com()
    return simulation


def _states(orbits: Sequence[InitialOrbit], steps: Ints, step: float) -> Floats:
    """Positions and velocities about the star after `steps` steps: (steps, planets, 6)."""
    start, bodies = new_simulation(orbits), len(orbits) + 1
    wanted, place = np.unique(steps, return_inverse=True)
    snapshots: list[bytes] = []
    for simulation, direction, counts in (
        (start.copy(), -1, -wanted[wanted < 0][::-1]),
        (start, 1, wanted[wanted >= 0]),
    ):
        simulation.integrator, simulation.dt = "whfast", direction * step
        whfast = simulation.integrator
        whfast.safe_mode, whfast.keep_unsynchronized, whfast.corrector = 0, 1, _CORRECTOR_ORDER
        # Copying the particles' memory is ten times faster than asking for their coordinates.
        star = simulation.particles[0]
        address, size = ctypes.addressof(star), bodies * ctypes.sizeof(star)
        for count in np.diff(counts, prepend=0).tolist():
            if count:
                simulation.steps(count)
            snapshots.append(ctypes.string_at(address, size))
        if direction < 0:
            snapshots.reverse()
    # A particle starts with x, y, z, vx, vy, vz.
    states = np.frombuffer(b"".join(snapshots)).reshape(len(wanted), bodies, -1)[place, :, :6]
    return states[:, 1:] - states[:, :1]


def _dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...i,...i", a, b)


def _pull_of_others(positions: Floats, planet: Ints, masses: Floats) -> Floats:
    """The acceleration of `planet` about the star that the other planets cause: (rows, 3)."""
    rows = np.arange(len(planet))
    apart = positions - positions[rows, planet, None]
    apart_squared = _dot(apart, apart)
    apart_squared[rows, planet] = 1.0
    pull = apart / apart_squared[..., None] ** 1.5
    pull -= positions / _dot(positions, positions)[..., None] ** 1.5
    pull[rows, planet] = 0.0
    return masses @ pull


def crossings(orbits: Sequence[InitialOrbit], planet: Ints, near: Floats, step: float) -> Crossings:
    """For each row, the crossing of `orbits[planet]` that is nearest to the time `near`.

    The integration stops at the nearest whole step, and Kepler's f and g functions (Murray &
    Dermott 1999, section 2.4) go the rest of the way. So the result is smooth in the elements.
    It is NaN for an unbound planet.
    """
    steps = np.rint(near / step).astype(np.int64)
    states, masses = _states(orbits, steps, step), np.array([orbit.mass for orbit in orbits])
    own, gm = states[np.arange(len(planet)), planet], 1 + masses[planet]
    r0, v0 = own[:, :3], own[:, 3:]
    with np.errstate(all="ignore"):
        distance0 = np.sqrt(_dot(r0, r0))
        a = 1 / (2 / distance0 - _dot(v0, v0) / gm)
        n = np.sqrt(gm / a**3)
        e_cos, e_sin = 1 - distance0 / a, _dot(r0, v0) / (n * a * a)
        pull = _pull_of_others(states[..., :3], planet, masses)
        turn = np.arctan2(v0[:, 2] / n, r0[:, 2])  # of the eccentric anomaly
        for _ in range(_NEWTON_STEPS):
            sine, versine = np.sin(turn), 1 - np.cos(turn)
            wait = (turn - e_cos * sine + e_sin * versine) / n
            distance = distance0 + a * (e_cos * versine + e_sin * sine)
            f, g = 1 - a / distance0 * versine, wait - (turn - sine) / n
            f_dot, g_dot = -a * a * n * sine / (distance * distance0), 1 - a / distance * versine
            # The pull is steady only for about a step.
            brief = np.clip(wait, -step, step)
            x, y = f * r0.T[:2] + g * v0.T[:2] + pull.T[:2] * brief**2 / 2
            vx, vy = f_dot * r0.T[:2] + g_dot * v0.T[:2] + pull.T[:2] * brief
            speed = np.hypot(vx, vy)
            rest = -(x * vx + y * vy) / speed**2
            turn += rest * n * a / distance
        return Crossings(steps * step + wait + rest, (x * vy - y * vx) / speed, speed)
