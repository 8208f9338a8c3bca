import numpy as np
import pytest
from scipy.stats import norm

from builders import DENSITY, priors, transits
from oracles import batman_flux, u_from_q
from sipva.errors import InputError
from sipva.model.geometry import scaled_axis
from sipva.paper.epoch_fit import epoch_posterior
from sipva.paper.joint_fit import joint_posterior
from sipva.paper.parameters import BDOT, B
from sipva.paper.parameters import DENSITY as CROSSING_TIME
from sipva.records.priors import Prior
from sipva.units import LONG_CADENCE

MIXED = transits(4, exposure=LONG_CADENCE, points=15)[::2] + transits(4, points=61)[3:]
NOISE = np.array([1e-4, 2e-4, 5e-4])
NEAR_TRUTH = {"b": Prior(0.5, 0.05), "bdot": Prior(0, 0.02), "offset": Prior(0, 0.003)}


def posterior_of(kind, transformed):
    known = priors(eccentric=True, known_noise=None)
    if kind == "epoch":
        return epoch_posterior(MIXED[0], known, transformed=transformed), MIXED[:1]
    return joint_posterior(MIXED, known, NOISE, 365, transformed=transformed), MIXED


def reference(posterior, segments, parameters):
    """The paper's log posterior, written out with batman and scipy."""
    v = dict(zip(posterior.names, parameters, strict=True))
    root_e, (u1, u2) = np.hypot(v["h"], v["k"]), u_from_q(v["q1"], v["q2"])
    planet = {
        "period": v["period"], "a_over_r": scaled_axis(v["period"], v["density"]),
        "p": np.sqrt(v["size"]), "u1": u1, "u2": u2,
        "e_cos": root_e * v["h"], "e_sin": root_e * v["k"],
    }  # fmt: skip
    total = sum(
        norm.logpdf(x, p.mean, p.sigma)
        for p, x in zip(posterior.priors, parameters, strict=True)
        if p.sigma
    )
    for segment, weight in zip(segments, posterior.problem.weights, strict=True):
        parts = ((np.arange(segment.samples) + 0.5) / segment.samples - 0.5) * segment.exposure
        time = (segment.time - segment.centre - v["offset"])[:, None] + parts
        b = v["b"] + v["bdot"] * (segment.centre - segments[0].centre) / 365
        model = batman_flux(time.ravel(), b=b, **planet).reshape(time.shape).mean(axis=1)
        total += norm.logpdf(segment.flux, model, np.exp(v["log_noise"]) / np.sqrt(weight)).sum()
    return total


def draws(posterior, count):
    free = {posterior.names[i] for i in posterior.free}
    near = {name: prior for name, prior in NEAR_TRUTH.items() if name in free}
    return posterior.draw(count, np.random.default_rng(0), near)


@pytest.mark.parametrize("kind", ["epoch", "joint"])
def test_log_posterior_is_the_papers_up_to_a_constant(kind):
    posterior, segments = posterior_of(kind, transformed=False)
    points = draws(posterior, 8)
    expected = np.array([reference(posterior, segments, x) for x in posterior.parameters(points)])
    ours = posterior.log_probability(points)
    assert ours - ours[0] == pytest.approx(expected - expected[0], rel=1e-3, abs=0.05)


@pytest.mark.parametrize("kind", ["epoch", "joint"])
def test_sampling_coordinates_carry_their_jacobian(kind):
    (plain, _), (mapped, _) = posterior_of(kind, False), posterior_of(kind, True)
    for point in draws(mapped, 5):
        parameters = mapped.parameters(point[None])
        assert mapped.points(parameters)[0] == pytest.approx(point)
        steps = np.diag(1e-6 * np.maximum(np.abs(point), 1e-2))
        change = mapped.parameters(point + steps) - mapped.parameters(point - steps)
        jacobian = np.linalg.slogdet(change[:, mapped.free] / (2 * np.diag(steps))[:, None])[1]
        gap = mapped.log_probability(point[None]) - plain.log_probability(plain.points(parameters))
        assert gap[0] == pytest.approx(jacobian, abs=1e-4)


def test_sampling_coordinates_have_no_cusp_where_a_planet_starts_to_graze():
    # Walkers that settle in one agree with each other, and so pass for converged.
    posterior, _ = posterior_of("epoch", transformed=True)
    parameters = np.tile(posterior.prior_centre, (21, 1))
    p = posterior.radius_ratio(parameters)
    parameters[:, B] = 1 - p + np.linspace(-0.1, 0.1, 21) * p
    slopes = np.diff(posterior.points(parameters)[:, list(posterior.free).index(CROSSING_TIME)])
    assert slopes.min() / slopes.max() < 1.5


@pytest.mark.parametrize(
    ("b0", "bdot", "allowed"),
    [
        (0.9, 0.024, True),
        (0.9, 0.026, False),
        (0.1, -0.024, True),
        (0.1, -0.026, False),
        (-0.01, 0.1, False),
    ],
)
def test_joint_b_stays_within_zero_and_one_at_every_transit(b0, bdot, allowed):
    posterior, _ = posterior_of("joint", transformed=False)
    parameters = posterior.prior_centre
    parameters[[B, BDOT]] = b0, bdot
    assert np.isfinite(posterior.log_probability(posterior.points(parameters[None]))[0]) == allowed


def test_priors_that_allow_no_orbit_are_named():
    inside_star = priors(density=Prior(1e-6 * DENSITY, 1e-8, 0))
    with pytest.raises(InputError, match="priors allow no transiting orbit"):
        epoch_posterior(MIXED[0], inside_star).draw(5, np.random.default_rng(0))
