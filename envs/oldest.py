"""Print each dependency of pyproject.toml, pinned to its lower bound.

A resolver's "lowest" mode would quietly take a later version where bounds conflict.
"""

import re
import tomllib
from pathlib import Path

# Not slurm: its plugin needs a later numpy, pandas and PyYAML than SIPVA does.
_EXTRAS = ("dynamics", "ldtk")


def oldest_pins(pyproject: Path) -> list[str]:
    project = tomllib.loads(pyproject.read_text(encoding="utf-8"))["project"]
    extras = [each for name in _EXTRAS for each in project["optional-dependencies"][name]]
    pins = []
    for requirement in project["dependencies"] + extras:
        if not (bounded := re.match(r"([\w.-]+)>=([\w.]+)", requirement)):
            raise SystemExit(f"{requirement}, in {pyproject}, needs a lower bound such as >=1.2.")
        pins.append(f"{bounded[1]}=={bounded[2]}")
    return pins


if __name__ == "__main__":
    print("\n".join(oldest_pins(Path(__file__).parents[1] / "pyproject.toml")))
