"""A download rule's output is only a receipt that lists the files.

Snakemake deletes outputs before a forced run and after a failed one, and downloads must outlive
both. Receipts lie in receipts/<star>/ of the downloads' folder, and list paths from that folder.
"""

from collections.abc import Sequence
from pathlib import Path

from common.running import snakemake
from sipva.errors import InputError
from sipva.provenance import checksums
from sipva.records.summary import Step
from sipva.store.formats import read_json, write_json
from sipva.tables.folders import files_at


def write_receipt(path: str, files: Sequence[Path], notes: Sequence[str]) -> None:
    folder = Path(path).parents[2]
    listed = [file.relative_to(folder) if file.is_relative_to(folder) else file for file in files]
    write_json(path, {"files": [*map(str, listed)], "warnings": notes})


def input_files(name: str, step: Step, target: str = "") -> list[Path]:
    """The files of the input `name`, and those that the input `name`_receipt lists."""
    paths = [file for path in snakemake.input.get(name) or () for file in files_at(Path(path))]
    for receipt in map(Path, snakemake.input.get(f"{name}_receipt") or ()):
        stored = read_json(receipt)
        step.warn(target, stored["warnings"])
        for path in (receipt.parents[2] / listed for listed in stored["files"]):
            if not path.exists():
                raise InputError(f"{path} has gone; delete {receipt} to fetch it again.")
            paths.append(path)
    step.inputs |= checksums(paths)
    return paths
