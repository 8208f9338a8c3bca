import emcee
import numpy as np
import pytest
from scipy.signal import lfilter

from sipva.sampling.convergence import effective_samples, split_rhat


def autoregressive(memory, steps=4000):
    noise = np.random.default_rng(0).normal(size=(steps + 500, 32, 1))
    return lfilter([1], [1, -memory], noise, axis=0)[500:]


@pytest.mark.parametrize("memory", [0.0, 0.6, 0.95])
def test_effective_samples_match_the_closed_form_and_emcee(memory):
    chain = autoregressive(memory)
    ours = effective_samples(chain)[0]
    assert ours == pytest.approx(chain.size * (1 - memory) / (1 + memory), rel=0.15)
    assert ours == pytest.approx(chain.size / emcee.autocorr.integrated_time(chain)[0], rel=0.15)
    assert split_rhat(chain)[0] < 1.02


def test_one_stuck_walker_is_caught():
    chain = autoregressive(0.0)
    chain[:, 3] = 4.0
    assert split_rhat(chain)[0] > 1.1
    assert effective_samples(chain)[0] < 100


def test_a_chain_still_drifting_is_caught():
    assert split_rhat(autoregressive(0.0) + np.linspace(0, 2, 4000)[:, None, None])[0] > 1.1


def test_a_frozen_chain_is_not_converged():
    frozen = np.ones((50, 32, 1))
    assert effective_samples(frozen)[0] == 0
    assert split_rhat(frozen)[0] == np.inf


def test_a_walker_that_never_moves_is_caught_even_at_the_mode():
    chain = autoregressive(0.0)
    chain[:, 3] = 0.0
    assert split_rhat(chain)[0] == np.inf
