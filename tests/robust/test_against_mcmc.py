"""A small run of benchmarks/against_mcmc.py."""

import runpy

import pytest

from sipva.provenance import PROJECT


def test_the_posterior_agrees_with_a_plain_chain():
    benchmark = runpy.run_path(str(PROJECT / "benchmarks/against_mcmc.py"))
    rows, effective = benchmark["compare"](benchmark["CASES"]["bright"], steps=700, seed=2)
    assert effective > 100
    for (median, width), (chain_median, chain_width), _ in rows.values():
        assert median == pytest.approx(chain_median, abs=0.4 * chain_width)
        assert width == pytest.approx(chain_width, rel=0.25)
