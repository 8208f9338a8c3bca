from dataclasses import replace

import pytest

from builders import DENSITY, planet
from sipva.errors import InputError
from sipva.paper.catalog_priors import PriorSettings, catalog_priors
from sipva.records.planet import Measured
from sipva.records.priors import LimbDarkening, Priors
from sipva.store.products import read_targets, write_targets

FITTED = replace(
    planet(), radius_ratio=Measured(0.06, 0.001), density=Measured(2.0, 1.0), u1=0.43, u2=0.38
)


@pytest.fixture
def settings(config):
    return PriorSettings(**config["priors"])


def test_a_full_row_gives_the_papers_priors(settings, tmp_path):
    priors, notes = catalog_priors(replace(FITTED, eccentricity=0.25, omega=90.0), settings)
    assert notes == []
    assert (priors.size.mean, priors.size.sigma) == pytest.approx((0.0036, 2 * 0.06 * 0.001))
    assert priors.density.sigma == pytest.approx(0.24)
    assert (priors.h.mean, priors.k.mean, priors.k.sigma) == pytest.approx((0, 0.5, 0.1))
    assert (priors.q1.mean, priors.q2.mean) == pytest.approx((0.656, 0.265), abs=1e-3)
    assert (priors.joint_b0.sigma, priors.joint_bdot.sigma) == (None, 0.2)
    write_targets(tmp_path / "p.json", {"1.01": priors})
    assert read_targets(tmp_path / "p.json", Priors) == {"1.01": priors}


def test_eccentricity_without_omega_is_centred_on_zero(settings):
    priors, _ = catalog_priors(replace(FITTED, eccentricity=0.25), settings)
    assert priors.h.mean == priors.k.mean == 0


def test_default_columns_give_wide_derived_priors_and_say_so(settings):
    priors, notes = catalog_priors(planet(), settings)
    assert priors.size.mean**0.5 == pytest.approx(0.06, rel=0.02)
    assert priors.density.mean == pytest.approx(DENSITY, rel=0.01)
    assert priors.density.sigma == pytest.approx(0.5 * DENSITY, rel=0.01)
    assert priors.q1.sigma is None
    assert ["derived" in note and "limb darkening" in note for note in notes] == [True]


def test_model_atmospheres_replace_the_rows_limb_darkening_and_are_recorded(settings):
    modelled = LimbDarkening(q1=Measured(0.4, 0.01), q2=Measured(0.3, 0.02))
    priors, _ = catalog_priors(FITTED, settings, modelled)
    assert (priors.q1.mean, priors.q2.sigma, priors.limb_darkening_source) == (0.4, 0.02, "ldtk")
    assert catalog_priors(FITTED, settings)[0].limb_darkening_source == "catalog"


def test_a_row_without_any_size_is_an_error(settings):
    with pytest.raises(InputError, match="neither a radius ratio nor a depth"):
        catalog_priors(replace(planet(), depth=None), settings)
