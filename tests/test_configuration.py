import pytest

from sipva.configuration import PROJECT, resolve
from sipva.errors import InputError

LIBRARY = PROJECT / "workflow/sipva"


def test_text_from_the_command_line_gets_its_type():
    given = {
        "kois": "377.02,K00137.02 377.02",
        "offline": "true",
        "year": "365",
        "detrend": {"clip_sigma": "4e0"},
    }
    config = resolve(
        given | {"extended": {"negative": "null"}, "synthetic": {"levels": ["5", "7.5"]}}
    )
    assert (config["kois"], config["offline"]) == (["377.02", "137.02"], True)
    assert repr(config["year"]) == repr(resolve()["year"])
    assert config["detrend"] == resolve()["detrend"] | {"clip_sigma": 4.0}
    assert config["synthetic"]["levels"] == [5, 7.5]
    assert "negative" not in config["extended"]
    assert resolve({"kois": 841.1})["kois"] == ["841.10"]


@pytest.mark.parametrize(
    ("override", "sentence"),
    [
        ({"miror": "x"}, "no key miror; did you mean mirror"),
        ({"joint": {"sampling": {"walker": 3}}}, "did you mean joint.sampling.walkers"),
        ({"extended": {"mine": {"level": [5]}}}, "did you mean extended.mine.levels"),
        ({"seed": "abc"}, "seed is wrong"),
        ({"offline": "maybe"}, "offline is wrong"),
        ({"year": "nan"}, "finite"),
        ({"detrend": 3}, "detrend is wrong"),
        ({"kois": "377"}, "not a KOI name"),
        ({"epochs": {"sampling": {"fixed_schedule": {"steps": 9}}}}, "lacks the key"),
        ({"synthetic": {"population": {"bdot_range": [-0.01, 0.01]}}}, "one sign"),
    ],
)
def test_a_wrong_setting_is_named(override, sentence):
    with pytest.raises(InputError, match=sentence):
        resolve(override)
