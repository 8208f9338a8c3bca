"""Programs written against an earlier release keep working."""

import inspect
import re
from functools import reduce
from pathlib import Path

import pytest

import sipva
from running import Project
from sipva.cli import main
from sipva.configuration import merged, read_yaml, resolve

RELEASED = read_yaml(Path(__file__).with_name("interface.yaml"))


def test_names_and_arguments():
    assert set(RELEASED["names"].split()) <= set(sipva.__all__)
    for name, listed in RELEASED["arguments"].items():
        now = inspect.signature(getattr(sipva, name)).parameters
        assert set(listed.split()) <= set(now)
        assert all(now[new].default is not now[new].empty for new in set(now) - set(listed.split()))


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    offered = re.findall(r"--[\w-]+", capsys.readouterr().out)
    assert set(RELEASED["flags"][command].split()) <= set(offered)


def test_configuration_keys(config):
    given = {}
    for key in RELEASED["keys"].split():
        value = reduce(dict.__getitem__, key.split("."), config)
        given = merged(given, reduce(lambda v, name: {name: v}, reversed(key.split(".")), value))
    assert resolve(given) == config


def test_targets_and_rules(tmp_path):
    listed = Project(tmp_path, offline=True).run("--list-rules")
    assert set(RELEASED["rules"].split()) <= set(re.findall(r"^\w+", listed, re.M))
