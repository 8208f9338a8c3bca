import pytest

from sipva.errors import InputError
from sipva.survey.selection import split_into_batches


def test_each_planet_that_is_left_out_says_why(survey):
    survey.add_row("K09901.03", koi_disposition="FALSE POSITIVE")
    survey.add_row("K09901.04", koi_model_snr=7.5)
    survey.add_row("K09901.05", koi_period=800)
    survey.add_row("K09901.06", koi_prad=30)
    plan, others = survey.plan(select={"max_radius": 20})
    assert (plan.n_planets, plan.n_stars, plan.unmirrored) == (2, 1, [])
    assert {entry.status for entry in others.values()} == {"left out"}
    keys = ["false_positives", "min_snr", "max_period", "max_radius"]
    assert all(key in entry.reason for key, entry in zip(keys, others.values(), strict=True))
    # A weak planet's transits are masked all the same.
    masked = [planet.name for planet in survey.stars[0].targets[0].system.siblings]
    assert masked == ["9901.02", "9901.04", "9901.05", "9901.06"]
    assert survey.plan(select={"false_positives": True, "min_snr": 0})[0].n_planets == 5


def test_offline_a_star_without_data_is_mentioned_only_if_it_was_asked_for(survey):
    survey.add_row("K09902.01", kepid=99000002)
    assert survey.plan()[1] == {}
    assert survey.plan(select={"kois": "9902.01"})[1]["9902.01"].status == "not run"
    with pytest.raises(InputError, match=r"KOI 9903\.01, of survey\.select\.kois, is in no"):
        survey.plan(select={"kois": "9903.01"})


def test_a_useless_catalog_row_fails_alone(survey):
    survey.settings["offline"] = False
    survey.add_row("K09902.01", kepid=99000002, koi_duration="")
    plan, others = survey.plan()
    assert (plan.n_planets, others["9902.01"].status) == (2, "failed")
    assert "no usable period" in others["9902.01"].reason


def test_a_mirror_without_a_catalog_is_named_as_the_cause(survey):
    survey.catalog.unlink()
    with pytest.raises(InputError, match="No KOI table"):
        survey.plan()


def test_a_new_star_changes_one_batch():
    hosts = [n * n % 8000 + 1 for n in range(0, 900, 3)]
    before = split_into_batches(set(hosts), 16)
    assert sorted(host for batch in before.values() for host in batch) == sorted(set(hosts))
    assert max(map(len, before.values())) <= 16
    for new in range(8001, 8040):
        after = split_into_batches({*hosts, new}, 16)
        assert sum(after.get(name) != members for name, members in before.items()) <= 1
