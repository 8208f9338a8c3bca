"""The environment that scripts start in."""

import os
from pathlib import Path


def scripts_import_from(folder: Path) -> None:
    """Have every Python that this process starts look in `folder` first."""
    paths = filter(None, [str(folder), os.environ.get("PYTHONPATH")])
    os.environ["PYTHONPATH"] = os.pathsep.join(paths)
