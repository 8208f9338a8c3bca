"""Drifts that move a faint transit's edges by far more than its ingress lasts."""

from dataclasses import replace

import numpy as np

from sipva.model.geometry import total_duration
from sipva.robust.fit import fit_drift
from sipva.sampling.warp import Warp
from sipva.transits.noise_model import model_noise
from sipva.vetting.vetoes import Alternatives, survives
from stars import AXIS, PERIOD, SETTINGS, YEARS, catalog, fit, observe, orbit

TWO_VISITS = [(3000.0, 25.0), (4095.0, 25.0)]


def test_a_large_drift_in_faint_transits_is_not_understated():
    planet, pulls = orbit(np.sqrt(0.1 + 0.1 * YEARS), p=0.025), []
    for seed in range(8):
        parts = observe(planet, TWO_VISITS, minutes=4, noise=8.5e-4, seed=seed)
        found = fit(parts, *catalog(planet))
        first, last = total_duration(
            PERIOD, AXIS, planet.p, planet.b[found.transits.epoch[[0, -1]]]
        )
        truth = 1440 * (last - first) / found.transits.years[-1]
        pulls.append((found.duration_rate - truth) / found.duration_rate_err)
    assert np.sqrt(np.mean(np.square(pulls))) < 1.6


def test_a_drift_that_only_the_walk_sees_does_not_survive_leaving_transits_out():
    star = observe(orbit(), TWO_VISITS), *catalog(orbit())
    steady = fit_drift(*star, model_noise(*star, SETTINGS), SETTINGS, np.random.default_rng(0))
    # As one glitch can bend the walk, while the other transits' own b² say nothing of a drift.
    shift = np.array([10 * steady.drift.rate.half_width])
    bent = replace(steady.drift, warp=Warp(shift, np.zeros(1)))
    assert bent.rate.z > 4
    assert survives(bent, Alternatives.to(bent, steady.table.epoch).transits, 2.5).passed is False


def test_a_walk_that_stops_short_of_a_steady_b_is_no_drift(monkeypatch):
    planet = orbit(np.sqrt(0.1 + 0.1 * YEARS))
    star = observe(planet, TWO_VISITS), *catalog(planet)
    assert fit(*star).verdict == "drift"
    monkeypatch.setattr("sipva.robust.rate_profile._MOST_NODES", 2)
    stopped = fit(*star)
    assert (stopped.converged, stopped.verdict) == (False, "doubtful")
