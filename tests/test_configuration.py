import ast
import re
import tomllib

import pytest

from sipva.configuration import PROJECT, resolve
from sipva.errors import InputError
from sipva.provenance import source_files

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


def imported_packages(path):
    nodes = [
        n
        for n in ast.walk(ast.parse(path.read_text()))
        if isinstance(n, ast.Import | ast.ImportFrom)
    ]
    return {getattr(node, "module", None) or alias.name for node in nodes for alias in node.names}


@pytest.mark.parametrize(
    ("package", "may_use"),
    [
        ("model", set()),
        ("data", {"model"}),
        ("prepare", {"data", "model"}),
        ("inference", {"data", "model", "prepare"}),
        ("synthetic", {"data", "model", "prepare", "inference"}),
        ("figures", {"data", "model", "inference", "synthetic"}),
    ],
)
def test_imports_point_one_way(package, may_use):
    used = {name for path in (LIBRARY / package).rglob("*.py") for name in imported_packages(path)}
    inner = {name.split(".")[1] for name in used if name.startswith("sipva.")}
    assert {name for name in inner if (LIBRARY / name).is_dir()} <= may_use | {package}


def test_the_library_never_imports_snakemake_and_imports_itself_only_as_fingerprints_expect():
    for path in LIBRARY.rglob("*.py"):
        assert not re.search(
            r"^\s*(import (sipva|snakemake)|from (\.|snakemake))", path.read_text(), re.M
        ), path


def test_a_fingerprint_covers_indirect_imports_and_templates_and_no_more():
    joint = source_files(LIBRARY / "stages/joint.py")
    assert LIBRARY / "model/occultation.py" in joint
    assert not any("figures" in path.parts or "archives" in path.parts for path in joint)
    assert LIBRARY / "figures/report.html" in source_files(LIBRARY / "stages/report.py")


def test_the_pins_cover_every_dependency():
    needed = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]["dependencies"]
    pinned = re.findall(
        r"^([\w-]+)==", (PROJECT / "envs/requirements.txt").read_text().lower(), re.M
    )
    assert {package.partition(">")[0] for package in needed} <= set(pinned)
