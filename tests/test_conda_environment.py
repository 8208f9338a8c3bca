"""envs/sipva.yaml, as conda and Snakemake would read it."""

import re
import shutil
import tomllib

from sipva.configuration import PROJECT, read_yaml
from sipva.store.conda_environment import rule_environment


def packages(path):
    *conda, pip = read_yaml(path)["dependencies"]
    return [re.sub("-base|-minimal", "", package) for package in conda], pip["pip"]


def test_the_conda_file_has_the_package_and_exactly_its_dependencies():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    (python, *conda), (*pip, itself) = packages(PROJECT / "envs/sipva.yaml")
    assert python.startswith(f"python{project['requires-python']}")
    assert sorted(conda + pip) == sorted(
        [*project["dependencies"], *project["optional-dependencies"]["dynamics"], "pip"]
    )
    assert any(name.startswith("batman") for name in pip), "conda-forge's needs numpy 1"
    assert (PROJECT / "envs" / itself.removeprefix("--editable ") / "pyproject.toml").exists()


def test_the_rules_environment_finds_the_package_from_anywhere(tmp_path):
    conda, pip = packages(PROJECT / "envs/sipva.yaml")
    moved = packages(rule_environment(PROJECT, tmp_path))
    assert moved == (conda, [*pip[:-1], f"--editable {PROJECT.resolve().as_uri()}"])

    shutil.copytree(PROJECT / "envs", tmp_path / "installed/envs")
    assert packages(rule_environment(tmp_path / "installed", tmp_path)) == (conda, pip[:-1])
